using System.Globalization;
using System.Text;
using PredictionWeb.Import;
using static PredictionWeb.Services.Spreadsheet;

namespace PredictionWeb.Batch;

/// <summary>A batch as CSV: the file's own columns, then the results.</summary>
internal static class BatchCsv
{
    /// <summary>
    /// The header, then the rows as they are computed. Each row is also counted in <paramref name="tally"/>. With
    /// <paramref name="main"/> results, the table has only those.
    /// </summary>
    public static IEnumerable<string> Pieces(
        PatientBatch batch,
        BatchTally tally,
        int threads,
        CancellationToken cancellation,
        MainResult[]? main = null
    )
    {
        var resultHeadings = main?.Select(result => result.Heading)
            ?? batch.Columns.Results.SelectMany(column => column.Headings).Prepend("noticeCodes");
        yield return Line(Header(batch, resultHeadings));
        var source = $"{Cell(batch.Calculator.Name)},{batch.Calculator.Version}";
        var text = new StringBuilder();
        foreach (var rows in batch.Answer(threads, cancellation))
        {
            foreach (var row in rows)
            {
                tally.Add(row);
                text.AppendJoin(',', row.Cells.Select(Cell));
                text.Append(',').Append(source);
                text.Append(',').Append(Cell(row.Error ?? ""));
                if (main is null)
                {
                    AppendAllResults(text, row.Prediction, batch.Columns.Results);
                }
                else
                {
                    AppendMainResults(text, row.Prediction, main);
                }

                text.Append(LineEnd);
            }

            yield return text.ToString();
            text.Clear();
        }
    }

    /// <summary>The covariates' headings over the example patient. Onsets are optional, and left out.</summary>
    public static string Template(Calculator calculator)
    {
        var needed = CovariateColumn.Of(calculator).Where(column => !column.IsOptional);
        var columns = needed.Select(column => column.Template(calculator)).ToList();
        var id = columns.Exists(column => Prose.SameName(column.Heading, "id")) ? "patient id" : "id";
        return Line([id, .. columns.Select(column => column.Heading)])
            + Line(["example", .. columns.Select(column => column.Example)]);
    }

    /// <summary>
    /// The added columns keep their names whatever the file holds, so a column of the file with the same name is
    /// renamed.
    /// </summary>
    private static IEnumerable<string> Header(PatientBatch batch, IEnumerable<string> resultHeadings)
    {
        string[] added = ["calculator", "version", "error", .. resultHeadings, "notices"];
        var reserved = added.Select(CellText.Key).ToHashSet();
        var taken = batch.InputColumns.Select(CellText.Key).Concat(reserved).ToHashSet();
        string Renamed(string name) =>
            taken.Add(CellText.Key("input." + name)) ? "input." + name : Renamed("input." + name);
        return batch
            .InputColumns.Select(name => reserved.Contains(CellText.Key(name)) ? Renamed(name) : name)
            .Concat(added);
    }

    private static void AppendAllResults(StringBuilder text, Prediction? prediction, ResultColumn[] results)
    {
        var notices = prediction?.Notices ?? [];
        text.Append(',').AppendJoin(' ', notices.Select(notice => notice.Code).Distinct());
        foreach (var column in results)
        {
            AppendResult(text, column, prediction);
        }

        AppendNotices(text, notices);
    }

    private static void AppendMainResults(StringBuilder text, Prediction? prediction, MainResult[] results)
    {
        foreach (var result in results)
        {
            text.Append(',').Append(Cell(result.TextOf(prediction)));
        }

        AppendNotices(text, prediction?.Notices ?? []);
    }

    private static void AppendNotices(StringBuilder text, IEnumerable<Notice> notices) =>
        text.Append(',').Append(Cell(string.Join(" | ", notices.Select(Describe))));

    private static string Describe(Notice notice) =>
        notice.Model is null ? notice.Message : $"{notice.Model}: {notice.Message}";

    private static void AppendResult(StringBuilder text, ResultColumn column, Prediction? prediction)
    {
        var curve = column.CurveIn(prediction);
        var point = curve?.IndexOf(column.Time) ?? -1;
        AppendValue(text, curve?.Estimate, point);
        if (column.HasInterval)
        {
            AppendValue(text, curve?.Lower, point);
            AppendValue(text, curve?.Upper, point);
        }
    }

    /// <summary>The cell stays empty if there is no such value.</summary>
    private static void AppendValue(StringBuilder text, double[]? values, int point)
    {
        text.Append(',');
        if (point >= 0 && values is not null)
        {
            text.Append(CultureInfo.InvariantCulture, $"{values[point]}");
        }
    }
}
