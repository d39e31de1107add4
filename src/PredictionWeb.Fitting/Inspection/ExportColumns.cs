using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// Finds a publisher's columns by their letters alone, since R, SAS and Stata rewrite the other signs.
/// </summary>
internal sealed class ExportColumns(List<ColumnProfile> columns)
{
    private readonly ILookup<string, ColumnProfile> byLetters = columns.ToLookup(column => Letters(column.Name));

    public static string Letters(string name) => string.Concat(CellText.Key(name).Where(char.IsLetterOrDigit));

    public static bool HasValue(ColumnProfile column, string value) =>
        column.Values.Any(present => CellText.Key(present.Value) == CellText.Key(value));

    /// <summary>The rule that the column holds one of the values, listing only those that the file has.</summary>
    public static Rule RuleOn(ColumnProfile column, params string[] values)
    {
        var present = Array.FindAll(values, value => HasValue(column, value));
        return Rule.Of(column.Name, present.Length > 0 ? present : values);
    }

    /// <summary>The first of the names that the file has.</summary>
    public ColumnProfile? Find(params string[] names) =>
        names.SelectMany(name => byLetters[Letters(name)]).FirstOrDefault();
}
