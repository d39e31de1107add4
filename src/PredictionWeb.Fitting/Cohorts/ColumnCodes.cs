using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// What any part of a recipe says about a column's cells. A code that means unknown for a covariate or a time means
/// the same to a rule on that column.
/// </summary>
internal sealed class ColumnCodes(Recipe? recipe)
{
    /// <summary>A usual word for a missing value is a value where the recipe lists it as a level.</summary>
    public Func<string, bool> MissingTest(Column column)
    {
        var covariates = CovariatesIn(column).ToList();
        var times = recipe?.AllTimes().Where(time => Names(time.AllColumns(), column)) ?? [];
        var timeCodes = times.SelectMany(time => time.Missing ?? []);
        string[] codes = [.. timeCodes, .. covariates.SelectMany(covariate => covariate.Missing ?? [])];
        var isMissing = CovariateReader.MissingTest(codes.Length == 0 ? null : codes, column);

        var levels = covariates.SelectMany(covariate => covariate.Values().Except(covariate.Missing ?? []));
        var listed = levels.Select(CellText.Key).ToHashSet();
        return listed.Count == 0 ? isMissing : cell => isMissing(cell) && !listed.Contains(CellText.Key(cell));
    }

    /// <summary>The numbers that a covariate gives to texts in the column; null if none does.</summary>
    public Dictionary<string, string[]>? NumbersFor(Column column) =>
        CovariatesIn(column).FirstOrDefault(covariate => covariate.Type == CovariateType.Number)?.Recode;

    private static bool Names(IEnumerable<string> names, Column column) =>
        names.Any(name => CellText.Key(name) == CellText.Key(column.Name));

    private IEnumerable<CovariateRecipe> CovariatesIn(Column column) =>
        recipe?.Covariates.Where(covariate => covariate.Onset is null && Names(covariate.Columns(), column)) ?? [];
}
