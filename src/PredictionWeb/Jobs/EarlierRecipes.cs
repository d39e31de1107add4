using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>The recipe with which to refit a calculator.</summary>
public sealed class EarlierRecipes(VersionStore versions, JobStore jobs)
{
    /// <summary>That of the live version, or else of the newest that has one. The recipe as it was asked for comes before the completed one, so that defaults are drawn from the new data.</summary>
    public async Task<Recipe?> FindAsync(string name, string cohortId)
    {
        foreach (
            var version in (await versions.ListAsync(name)).OrderByDescending(version =>
                version.State == VersionState.Live
            )
        )
        {
            var job = version.Origin == FitJob.Kind.Name ? await jobs.FindAsync(version.Job!) : null;
            var calculator = job is null ? await versions.RequireAsync(name, version.Version) : null;
            if (
                (
                    job?.RequestAs<Recipe>()
                    ?? (calculator is { Recipe: { } json, RecalibratedFrom: null } ? Recipe.Read(json) : null)
                ) is
                { } recipe
            )
            {
                // These words describe the earlier patients, and would be shown beside results that no longer come from them.
                return job?.CohortId == cohortId || recipe.About is null
                    ? recipe
                    : recipe with
                    {
                        About = recipe.About with { Cohort = null, Citation = null },
                    };
            }
        }

        return null;
    }
}
