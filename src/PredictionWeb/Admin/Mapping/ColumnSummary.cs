using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;

namespace PredictionWeb.Admin.Mapping;

internal static class ColumnSummary
{
    /// <summary>The column's values, how many are missing, and which codes count as missing.</summary>
    public static string Of(ColumnProfile? column, string[]? missingCodes = null)
    {
        string[] parts =
        [
            column is null ? "" : FileDescription.Values(column),
            column is { Missing: > 0 } ? $"{column.Missing:N0} missing" : "",
            missingCodes is { Length: > 0 } ? $"{Prose.List(missingCodes)} treated as missing" : "",
        ];
        return string.Join("; ", parts.Where(part => part.Length > 0));
    }
}
