using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Reads the distinct cells of a column as numbers, with a recipe's 'recode' and 'divideBy'.</summary>
internal static class NumberReader
{
    /// <summary>The numbers on the covariate's scale. They are not yet checked against its limits.</summary>
    public static NumberColumn Cells(CovariateRecipe recipe, Covariate covariate, Column column, FileLayout layout)
    {
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        if (recipe.DivideBy is not { } divisor)
        {
            var scale = new NumberScale(covariate.Unit, covariate.Max, covariate.Cuts, covariate.Observed?.To);
            return Recoded(column, recipe.Recode, isMissing, layout, scale);
        }

        var read = Recoded(column, recipe.Recode, isMissing, layout, new(Unit: null));
        var divided = Array.ConvertAll(read.Cells, cell => cell with { Value = cell.Value / divisor });
        return read with { Cells = divided, IsInPercent = false };
    }

    /// <summary><paramref name="recode"/> maps a number to the texts, such as "&lt;1", that stand for it.</summary>
    public static NumberColumn Recoded(
        Column column,
        Dictionary<string, string[]>? recode,
        Func<string, bool> isMissing,
        FileLayout layout,
        NumberScale scale
    )
    {
        if (recode is null)
        {
            return Percentages.Read(column, isMissing, layout, scale);
        }

        var numberOf = new Dictionary<string, double>();
        foreach (var (number, texts) in recode)
        {
            foreach (var text in texts)
            {
                numberOf[CellText.Key(text)] = CovariateRecipe.NumberOf(number)!.Value;
            }
        }

        bool IsNotParsed(string cell) => isMissing(cell) || numberOf.ContainsKey(CellText.Key(cell));
        var read = Percentages.Read(column, IsNotParsed, layout, scale);
        for (var code = 0; code < read.Cells.Length; code++)
        {
            if (numberOf.TryGetValue(CellText.Key(column.Values[code]), out var number))
            {
                read.Cells[code] = new(number, IsOpen: false, Problem: null);
            }
        }

        return read;
    }
}
