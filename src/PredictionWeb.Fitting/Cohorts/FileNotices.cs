using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>What the reader assumed about a file, the rows that it skipped, and the columns that it did not find.</summary>
internal static class FileNotices
{
    public static IEnumerable<Notice> Of(FileLayout layout) =>
        layout
            .Assumptions.Select(text => new Notice(Notice.AssumedFormat, text))
            .Concat(layout.Remarks.Select(text => new Notice(Notice.RowsSkipped, text)));

    public static string NoColumn(IReadOnlyList<string> absent, IReadOnlyList<string> columns, string remedy) =>
        $"The file has no column {Prose.Choices(absent)}.{(absent is [var name] ? Prose.Suggestion(name, columns) : "")} "
        + (
            columns is [var only]
                ? $"It was read as the one column {Prose.Quote(only)}. If that holds several, remove any quotes around whole rows, or add a first line of 'sep=' and the separator."
                : $"Its columns are {Prose.List(columns.Select(Prose.Quote), most: 25)}. {remedy}"
        );
}
