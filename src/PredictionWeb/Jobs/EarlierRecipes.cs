using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>The recipe with which to refit a calculator.</summary>
public sealed class EarlierRecipes(VersionStore versions, JobStore jobs)
{
    /// <summary>
    /// That of the live version, or else of the newest that has one. The recipe as it was asked for comes before the
    /// completed one, so that defaults are drawn from the new data.
    /// </summary>
    public async Task<Recipe?> FindAsync(string name, string cohortId)
    {
        var all = await versions.ListAsync(name);
        foreach (var version in all.OrderByDescending(version => version.State == VersionState.Live))
        {
            var job = version.Origin == FitJob.Kind.Name ? await jobs.FindAsync(version.Job!) : null;
            var recipe = job is null ? await StoredRecipeAsync(name, version.Version) : job.RequestAs<Recipe>();
            if (recipe is not null)
            {
                var isSameCohort = job?.CohortId == cohortId;
                return isSameCohort ? recipe : WithoutCohortDescription(recipe);
            }
        }

        return null;
    }

    /// <summary>A description of the earlier patients must not be shown beside results from other patients.</summary>
    private static Recipe WithoutCohortDescription(Recipe recipe)
    {
        if (recipe.About is null)
        {
            return recipe;
        }

        var about = recipe.About with { Cohort = null, Citation = null };
        return recipe with { About = about };
    }

    private async Task<Recipe?> StoredRecipeAsync(string name, int version)
    {
        var calculator = await versions.RequireAsync(name, version);
        var isRecalibrated = calculator.RecalibratedFrom is not null;
        return calculator.Recipe is { } json && !isRecalibrated ? Recipe.Read(json) : null;
    }
}
