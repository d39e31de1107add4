using System.Text.RegularExpressions;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>The words in a column's name, however they are joined: "OS_MONTHS", "dateOfBirth", "Survival months".</summary>
internal static partial class ColumnName
{
    public static string[] Words(string name) => [.. Word().Matches(name).Select(word => CellText.Key(word.Value))];

    /// <summary>Whether the name has any of the space-separated <paramref name="words"/>.</summary>
    public static bool Has(string name, string words) => Words(name).Intersect(words.Split(' ')).Any();

    [GeneratedRegex(@"\p{Lu}+(?![\p{Ll}\p{M}])|\p{L}[\p{Ll}\p{Lo}\p{M}]*|[0-9]+")]
    private static partial Regex Word();
}
