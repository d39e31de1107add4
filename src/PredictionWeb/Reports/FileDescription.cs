using PredictionWeb.Fitting.Columns;
using PredictionWeb.Import;

namespace PredictionWeb.Reports;

/// <summary>How a file was read and what its columns hold, in words for a page or a terminal.</summary>
internal static class FileDescription
{
    private const int ValuesShown = 6;

    public static IEnumerable<string> Remarks(ColumnProfile column)
    {
        if (column.LikelyMissingCodes.Count == 0)
        {
            return column.Problems;
        }

        var remark =
            $"{Counts(column.LikelyMissingCodes)} may mean unknown. "
            + "It counts as a value unless the recipe lists it under 'missing'.";
        return column.Problems.Append(remark);
    }

    public static string Describe(FileLayout layout)
    {
        string?[] facts =
        [
            layout.Format,
            layout.Encoding,
            layout.Sheet is null ? null : $"sheet {Prose.Quote(layout.Sheet)}",
            DescribeSeparator(layout.Separator),
            DescribeDecimalMark(layout.DecimalMark),
            layout.HeaderLine == FileLayout.NoHeader ? "no header" : $"header on line {layout.HeaderLine}",
        ];
        return string.Join(", ", facts.OfType<string>());
    }

    /// <summary>The range of a column with many different numbers; otherwise its values and their counts.</summary>
    public static string Values(ColumnProfile column)
    {
        var canListAll = column.Values.Count is > 0 and <= ValuesShown;
        if (!canListAll && column is { Min: { } min, Median: { } median, Max: { } max })
        {
            var range = $"{Prose.Number(min)} to {Prose.Number(max)} {column.Unit}".TrimEnd();
            return $"{range}, median {Prose.Number(median)}";
        }

        return Counts(column.Values);
    }

    private static string? DescribeSeparator(char? separator) =>
        separator switch
        {
            null => null,
            '\t' => "separated by tabs",
            ' ' => "separated by spaces",
            _ => $"separated by '{separator}'",
        };

    private static string? DescribeDecimalMark(char? mark) =>
        mark switch
        {
            null => null,
            ',' => "decimal comma",
            _ => "decimal point",
        };

    private static string Counts(IReadOnlyList<ValueCount> values)
    {
        var shown = values.Take(ValuesShown).Select(value => $"{CellText.Shown(value.Value)} ({value.Rows:N0})");
        var ellipsis = values.Count > ValuesShown ? ", …" : "";
        return string.Join(", ", shown) + ellipsis;
    }
}
