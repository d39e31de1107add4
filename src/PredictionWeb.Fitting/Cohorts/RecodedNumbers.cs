using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Reads a column of numbers in which some texts, such as "&lt;1", stand for a number that is given.</summary>
internal static class RecodedNumbers
{
    /// <summary>One entry for each distinct cell. <paramref name="recode"/> maps a number to its texts.</summary>
    public static NumberCell[] Parse(
        Column column,
        Dictionary<string, string[]>? recode,
        Func<string, bool> isMissing,
        FileLayout layout,
        string? neededUnit = null
    )
    {
        if (recode is null)
        {
            return Numbers.Parse(column, isMissing, layout, neededUnit);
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
        var cells = Numbers.Parse(column, IsNotParsed, layout, neededUnit);
        for (var code = 0; code < cells.Length; code++)
        {
            if (numberOf.TryGetValue(CellText.Key(column.Values[code]), out var number))
            {
                cells[code] = new(number, IsOpen: false, Problem: null);
            }
        }

        return cells;
    }
}
