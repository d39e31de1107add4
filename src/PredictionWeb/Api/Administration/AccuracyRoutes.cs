using PredictionWeb.Access;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

/// <param name="Version">Left out, the live one.</param>
/// <param name="Recipe">Where the cohort keeps things. Left out, where the calculator's own cohort did.</param>
public sealed record ValidationRequest(
    string Cohort,
    string Calculator,
    int? Version = null,
    Recipe? Recipe = null,
    string? Label = null,
    double[]? Times = null,
    bool Attach = true
);

public sealed record RecalibrationRequest(
    string Cohort,
    string Calculator,
    int? Version = null,
    Recipe? Recipe = null,
    string? Label = null
);

/// <summary>Validating a version on a cohort, and recalibrating it.</summary>
internal static class AccuracyRoutes
{
    public static void MapAccuracyRoutes(this RouteGroupBuilder admin)
    {
        var validations = admin.MapJobRoutes("/validations", ValidationJob.Kind);
        validations
            .MapPost("", Validate)
            .WithName("StartValidation")
            .Takes<ValidationRequest>()
            .Produces<JobStatus>(202)
            .WithSummary(
                "Judge a version by a cohort, in the background. The result attaches to the version, unless `attach` is false."
            );
        validations
            .MapDelete("/{id}", Withdraw)
            .WithName("WithdrawValidation")
            .WithSummary("Take a result off its version, for good.")
            .Produces(204)
            .ProducesProblem(404);
        admin
            .MapGet("/calculators/{name}/versions/{n:int}/validations", Attached)
            .WithTags("Validations")
            .WithName("ListVersionValidations")
            .WithSummary("A version's apparent, internal and external results.")
            .Produces<ValidationReport[]>()
            .ProducesProblem(404);
        admin
            .MapJobRoutes("/recalibrations", RecalibrationJob.Kind)
            .MapPost("", Recalibrate)
            .WithName("StartRecalibration")
            .Takes<RecalibrationRequest>()
            .Produces<JobStatus>(202)
            .WithSummary(
                "Keep a version's effects and estimate its baselines on a cohort, in the background. It ends in a draft."
            );
    }

    private static async Task<IResult> Validate(
        HttpRequest request,
        JobQueue queue,
        VersionStore versions,
        Limits limits
    )
    {
        var asked = await request.ReadStrictAsync<ValidationRequest>("request");
        Predictor.CheckTimes(asked.Times, limits.Fit.MaxTimes);
        return await StartAsync(
            request,
            queue,
            versions,
            ValidationJob.Kind,
            (asked.Cohort, asked.Calculator, asked.Version),
            new(asked.Recipe, asked.Label, asked.Times, asked.Attach)
        );
    }

    private static async Task<IResult> Recalibrate(HttpRequest request, JobQueue queue, VersionStore versions)
    {
        var asked = await request.ReadStrictAsync<RecalibrationRequest>("request");
        return await StartAsync(
            request,
            queue,
            versions,
            RecalibrationJob.Kind,
            (asked.Cohort, asked.Calculator, asked.Version),
            new(asked.Recipe, asked.Label)
        );
    }

    /// <summary>What is wrong whatever the file holds is refused at once, and not by a job that fails.</summary>
    private static async Task<IResult> StartAsync(
        HttpRequest request,
        JobQueue queue,
        VersionStore versions,
        JobKind kind,
        (string Cohort, string Calculator, int? Version) on,
        LocalRequest local
    )
    {
        var version = on.Version
            ?? (await versions.ListAsync(on.Calculator)).Find(own => own.State == VersionState.Live)?.Version
            ?? throw new RefusalException(
                $"No calculator {Prose.Quote(on.Calculator)} is published. Check the name, or give a 'version'.",
                "calculator"
            );
        var calculator = await versions.RequireAsync(on.Calculator, version);
        try
        {
            local.Mapping(calculator).Columns();
        }
        catch (RefusalException refusal) when (local.Recipe is not null)
        {
            throw refusal.Under("recipe");
        }

        return request.Accepted(
            await queue.StartAsync(kind, on.Cohort, local, request.HttpContext.User.Actor(), calculator.Name, version)
        );
    }

    private static async Task<IResult> Withdraw(string id, HttpContext context, JobStore jobs) =>
        await jobs.FindAsync(id) is { } job
        && job.Kind == ValidationJob.Kind.Name
        && await jobs.WithdrawAsync(job, context.User.Actor())
            ? Results.NoContent()
            : Problems.Of(
                404,
                $"No validation {Prose.Quote(id)} has a result. GET /api/v1/validations lists the latest.",
                "id"
            );

    private static async Task<IResult> Attached(string name, int n, VersionStore versions, JobStore jobs) =>
        await versions.FindAsync(name, n) is { } version
            ? Results.Ok((await jobs.ValidatedAsync(version)).Validations ?? [])
            : Problems.Of(404, VersionStore.Unknown(name, n).Message, "version");
}
