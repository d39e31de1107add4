using PredictionWeb.Access;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;

namespace PredictionWeb.Api.Administration;

/// <param name="Recipe">Left out, the calculator's own is used again.</param>
public sealed record FitRequest(string Cohort, string Calculator, Recipe? Recipe = null);

internal static class FitRoutes
{
    public static void MapFitRoutes(this RouteGroupBuilder admin) =>
        admin
            .MapJobRoutes("/fits", FitJob.Kind)
            .MapPost("", Start)
            .WithName("StartFit")
            .WithSummary("Fit a recipe to a cohort, in the background. The result is a draft.")
            .Takes<FitRequest>()
            .Produces<JobStatus>(202);

    private static async Task<IResult> Start(HttpRequest request, JobQueue queue, EarlierRecipes earlier)
    {
        var fit = await request.ReadStrictAsync<FitRequest>("request");
        var recipe = fit.Recipe is null ? await earlier.FindAsync(fit.Calculator, fit.Cohort) : Checked(fit.Recipe);
        if (recipe is null)
        {
            throw new RefusalException(
                $"{Prose.Quote(fit.Calculator)} has no recipe to use again. Give one under 'recipe'.",
                "recipe"
            );
        }

        var actor = request.HttpContext.User.Actor();
        var job = await queue.StartAsync(FitJob.Kind, fit.Cohort, recipe, actor, fit.Calculator);
        return request.Accepted(job);
    }

    private static Recipe Checked(Recipe recipe)
    {
        try
        {
            var checkedRecipe = RecipeCheck.Checked(recipe);
            if (checkedRecipe.Models is null or [])
            {
                throw new RefusalException(
                    "The recipe has no 'models', so there is nothing to fit. Add one.",
                    "models"
                );
            }

            return checkedRecipe;
        }
        catch (RefusalException refusal)
        {
            throw refusal.Under("recipe");
        }
    }
}
