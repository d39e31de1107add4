using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// What the reader assumed about a file, the rows that it skipped, and the columns that it did not find.
/// </summary>
internal static class FileNotices
{
    private const int MostColumnsListed = 25;

    public static IEnumerable<Notice> Of(FileLayout layout)
    {
        var assumptions = layout.Assumptions.Select(text => new Notice(Notice.AssumedFormat, text));
        var skippedRows = layout.Remarks.Select(text => new Notice(Notice.RowsSkipped, text));
        return assumptions.Concat(skippedRows);
    }

    public static string NoColumn(IReadOnlyList<string> absent, IReadOnlyList<string> columns, string remedy)
    {
        var suggestion = absent.Count == 1 ? Prose.Suggestion(absent[0], columns) : "";
        var finding = $"The file has no column {Prose.Choices(absent)}.{suggestion}";
        if (columns.Count == 1)
        {
            return $"{finding} It was read as the one column {Prose.Quote(columns[0])}. If that holds several, "
                + "remove any quotes around whole rows, or add a first line of 'sep=' and the separator.";
        }

        var listed = Prose.List(columns.Select(Prose.Quote), most: MostColumnsListed);
        return $"{finding} Its columns are {listed}. {remedy}";
    }
}
