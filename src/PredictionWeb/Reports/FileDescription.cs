using PredictionWeb.Fitting.Columns;
using PredictionWeb.Import;

namespace PredictionWeb.Reports;

/// <summary>How a file was read and what its columns hold, in words for a page or a terminal.</summary>
internal static class FileDescription
{
    private const int ValuesShown = 6;

    public static IEnumerable<string> Remarks(ColumnProfile column) =>
        column.LikelyMissingCodes.Count == 0
            ? column.Problems
            : column.Problems.Append(
                $"{Counts(column.LikelyMissingCodes)} may mean unknown. It counts as a value unless the recipe lists it under 'missing'."
            );

    public static string Describe(FileLayout layout) =>
        string.Join(
            ", ",
            new[]
            {
                layout.Format,
                layout.Encoding,
                layout.Sheet is null ? null : $"sheet {Prose.Quote(layout.Sheet)}",
                layout.Separator switch
                {
                    null => null,
                    '\t' => "separated by tabs",
                    ' ' => "separated by spaces",
                    var mark => $"separated by '{mark}'",
                },
                layout.DecimalMark switch
                {
                    null => null,
                    ',' => "decimal comma",
                    _ => "decimal point",
                },
                $"header on line {layout.HeaderLine}",
            }.OfType<string>()
        );

    public static string Values(ColumnProfile column) =>
        column is { Min: { } min, Median: { } median, Max: { } max, Values.Count: 0 or > ValuesShown }
            ? $"{Prose.Number(min)} to {$"{Prose.Number(max)} {column.Unit}".TrimEnd()}, median {Prose.Number(median)}"
            : Counts(column.Values);

    private static string Counts(IReadOnlyList<ValueCount> values) =>
        string.Join(", ", values.Take(ValuesShown).Select(value => $"{CellText.Shown(value.Value)} ({value.Rows:N0})"))
        + (values.Count > ValuesShown ? ", …" : "");
}
