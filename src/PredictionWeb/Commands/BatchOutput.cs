using System.Text;
using System.Text.Json;
using PredictionWeb.Batch;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Commands;

/// <summary>
/// Writes the result of <c>predict --patients</c>: to a file as CSV, or to standard output as CSV or JSON.
/// </summary>
internal sealed class BatchOutput(PatientBatch batch, Terminal terminal, CancellationToken cancellation)
{
    private readonly BatchTally tally = new();

    public void Write(string? path, bool json)
    {
        if (path is null)
        {
            WriteToStandardOutput(json);
            return;
        }

        OutputFiles.Write(path, WriteCsv);
        if (json)
        {
            terminal.Json(Summary());
            return;
        }

        PrintSummary(terminal.Line);
        terminal.Line($"Wrote {path}.");
    }

    private static string Compact<T>(T value) => JsonSerializer.Serialize(value, JsonFormat.Compact);

    private void WriteToStandardOutput(bool json)
    {
        foreach (var piece in json ? JsonPieces() : CsvPieces())
        {
            terminal.Out.Write(piece);
        }

        PrintSummary(terminal.ErrorLine);
    }

    private void WriteCsv(Stream stream)
    {
        foreach (var piece in CsvPieces())
        {
            stream.Write(Encoding.UTF8.GetBytes(piece));
        }
    }

    private IEnumerable<string> CsvPieces() => BatchCsv.Pieces(batch, tally, Environment.ProcessorCount, cancellation);

    /// <summary>
    /// One object: <c>patients</c>, a line each as they are computed, and then the keys of the summary.
    /// </summary>
    private IEnumerable<string> JsonPieces()
    {
        yield return "{\"patients\":[";
        foreach (var row in batch.Answer(Environment.ProcessorCount, cancellation).SelectMany(rows => rows))
        {
            var separator = tally.Rows == 0 ? "\n" : ",\n";
            tally.Add(row);
            var patient = new
            {
                row.Line,
                row.Cells,
                row.Error,
                row.Prediction?.Models,
                Notices = row.Prediction?.Notices ?? [],
            };
            yield return separator + Compact(patient);
        }

        yield return $"\n],\"columns\":{Compact(batch.InputColumns)},";

        // Without its opening brace, the summary continues the same object and closes it.
        yield return Compact(Summary()).TrimStart('{') + "\n";
    }

    private object Summary() =>
        new
        {
            Calculator = batch.Calculator.Name,
            batch.Calculator.Version,
            tally.Rows,
            tally.Answered,
            tally.Refused,
            tally.FirstRefused,
            tally.RowsByNotice,
            batch.Notices,
        };

    private void PrintSummary(Action<string> printLine)
    {
        printLine($"{Headings.Of(batch.Calculator)}: {tally.Describe()}");
        foreach (var row in tally.FirstRefused)
        {
            printLine($"Line {row.Line}: {row.Error}");
        }

        if (tally.Refused > tally.FirstRefused.Count)
        {
            printLine("The other reasons are under 'error' in the result.");
        }

        foreach (var notice in batch.Notices)
        {
            printLine($"Notice [{notice.Code}]: {notice.Message}");
        }

        foreach (var (code, rows) in tally.RowsByNotice)
        {
            printLine($"Notice [{code}]: on {Prose.Count(rows, "row")}; see 'notices' in the result.");
        }

        printLine($"{batch.Calculator.About.Caution} {Headings.NotADevice}".Trim());
    }
}
