using PredictionWeb.Access;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Jobs;
using PredictionWeb.Reports.Effects;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

public sealed record EffectRequest(string Cohort, Recipe Recipe);

internal static class EffectRoutes
{
    public static void MapEffectRoutes(this RouteGroupBuilder admin)
    {
        var routes = admin.MapJobRoutes("/effects", EffectJob.Kind);
        routes
            .MapPost("", Start)
            .WithName("StartEffect")
            .WithSummary("Run a recipe's treatment study on a cohort, in the background.")
            .Takes<EffectRequest>()
            .Produces<JobStatus>(202);
        routes
            .MapGet("/{id}/files/{name}", Download)
            .WithName("GetEffectFile")
            .WithSummary(
                "A finished study's `estimates.csv`; or `difference`, `incidence`, "
                    + "`overlap` or `balance` as `.svg` or `.png`."
            )
            .Produces<Stream>(200, "text/csv", "image/svg+xml", "image/png")
            .ProducesProblem(404)
            .ProducesProblem(409);
    }

    private static async Task<IResult> Start(HttpRequest request, JobQueue queue)
    {
        var study = await request.ReadStrictAsync<EffectRequest>("request");
        var recipe = Checked(study.Recipe);
        var job = await queue.StartAsync(EffectJob.Kind, study.Cohort, recipe, request.HttpContext.User.Actor());
        return request.Accepted(job);
    }

    private static Recipe Checked(Recipe recipe)
    {
        try
        {
            return EffectStudy.PartOf(RecipeCheck.Checked(recipe));
        }
        catch (RefusalException refusal)
        {
            throw refusal.Under("recipe");
        }
    }

    private static async Task<IResult> Download(
        string id,
        string name,
        HttpContext context,
        JobStore jobs,
        AuditTrail audit
    )
    {
        if (await jobs.FindOfKindAsync(id, EffectJob.Kind) is not { } job)
        {
            return Problems.NotFound(
                $"There is no treatment study {Prose.Quote(id)}. GET /api/v1/effects lists the latest.",
                "id"
            );
        }

        if (job.State != JobState.Succeeded)
        {
            return Problems.Of(
                StatusCodes.Status409Conflict,
                $"The study has no result. GET /api/v1/effects/{job.Id} gives its state.",
                "id"
            );
        }

        var files = EffectFile.All(job.ReportAs<EffectReport>());
        if (Array.Find(files, file => file.Name == name) is { } found)
        {
            await audit.RecordAsync(context.User.Actor(), "exported", $"{found.Name} of treatment study {job.Id}");
            return Results.File(found.Content(), found.MediaType, found.Name);
        }

        var choices = Prose.Choices(files.Select(file => file.Name));
        return Problems.NotFound($"The study has no file {Prose.Quote(name)}. Ask for {choices}.", "name");
    }
}
