using PredictionWeb.Admin.Mapping;

namespace PredictionWeb.Admin.Validations;

/// <summary>How a file's values stand to the levels of an existing calculator.</summary>
internal static class LocatedLevels
{
    /// <summary>The values of the covariate's column that are neither a level nor missing.</summary>
    public static List<Cells> ValuesWithoutLevel(this CohortMapping mapping, Covariate covariate)
    {
        var located = mapping.Recipe.FindCovariate(covariate.Name);
        var column = mapping.Profile(located?.ValueColumn());
        if (located is null || column is null || covariate.Levels is null)
        {
            return [];
        }

        var meanings = new LevelMeanings(located with { Levels = covariate.Levels }, mapping.Table);
        return mapping.File.ValuesOf(column.Name).FindAll(cells => meanings.NeedsLevel(cells.Values.Single()));
    }
}
