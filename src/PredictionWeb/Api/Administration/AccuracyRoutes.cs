using PredictionWeb.Access;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

/// <param name="Version">By default, the live version.</param>
/// <param name="Recipe">The cohort's columns. By default, those of the calculator's own cohort.</param>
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
                "Validate a version on a cohort, in the background. "
                    + "The result attaches to the version, unless `attach` is false."
            );
        validations
            .MapDelete("/{id}", Withdraw)
            .WithName("WithdrawValidation")
            .WithSummary("Remove a result from its version permanently.")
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
                "Keep a version's effects and estimate its baselines on a cohort, in the background. "
                    + "The result is a draft."
            );
    }

    private static async Task<IResult> Validate(
        HttpRequest request,
        JobQueue queue,
        VersionStore versions,
        Limits limits
    )
    {
        var body = await request.ReadStrictAsync<ValidationRequest>("request");
        Predictor.CheckTimes(body.Times, limits.Fit.MaxTimes);
        return await StartAsync(
            request,
            queue,
            versions,
            ValidationJob.Kind,
            new Target(body.Cohort, body.Calculator, body.Version),
            new LocalRequest(body.Recipe, body.Label, body.Times, body.Attach)
        );
    }

    private static async Task<IResult> Recalibrate(HttpRequest request, JobQueue queue, VersionStore versions)
    {
        var body = await request.ReadStrictAsync<RecalibrationRequest>("request");
        return await StartAsync(
            request,
            queue,
            versions,
            RecalibrationJob.Kind,
            new Target(body.Cohort, body.Calculator, body.Version),
            new LocalRequest(body.Recipe, body.Label)
        );
    }

    /// <summary>What is wrong whatever the file holds is refused at once, and not by a job that fails.</summary>
    private static async Task<IResult> StartAsync(
        HttpRequest request,
        JobQueue queue,
        VersionStore versions,
        JobKind kind,
        Target target,
        LocalRequest local
    )
    {
        var version = target.Version ?? await LiveVersionAsync(versions, target.Calculator);
        var calculator = await versions.RequireAsync(target.Calculator, version);
        try
        {
            local.Mapping(calculator).Columns();
        }
        catch (RefusalException refusal) when (local.Recipe is not null)
        {
            throw refusal.Under("recipe");
        }

        var actor = request.HttpContext.User.Actor();
        var job = await queue.StartAsync(kind, target.Cohort, local, actor, calculator.Name, version);
        return request.Accepted(job);
    }

    private static async Task<int> LiveVersionAsync(VersionStore versions, string name)
    {
        var live = (await versions.ListAsync(name)).Find(version => version.State == VersionState.Live);
        if (live is null)
        {
            throw new RefusalException(
                $"No calculator {Prose.Quote(name)} is published. Check the name, or give a 'version'.",
                "calculator"
            );
        }

        return live.Version;
    }

    private static async Task<IResult> Withdraw(string id, HttpContext context, JobStore jobs)
    {
        var job = await jobs.FindOfKindAsync(id, ValidationJob.Kind);
        if (job is not null && await jobs.WithdrawAsync(job, context.User.Actor()))
        {
            return Results.NoContent();
        }

        return Problems.NotFound(
            $"No validation {Prose.Quote(id)} has a result. GET /api/v1/validations lists the latest.",
            "id"
        );
    }

    private static async Task<IResult> Attached(string name, int n, VersionStore versions, JobStore jobs)
    {
        if (await versions.FindAsync(name, n) is not { } version)
        {
            return Problems.NotFound(VersionStore.Unknown(name, n).Message, "version");
        }

        var validated = await jobs.ValidatedAsync(version);
        return Results.Ok(validated.Validations ?? []);
    }

    /// <summary>The cohort and the calculator version that a job works on.</summary>
    private sealed record Target(string Cohort, string Calculator, int? Version);
}
