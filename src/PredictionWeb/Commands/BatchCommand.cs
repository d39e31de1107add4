using System.Text;
using System.Text.Json;
using PredictionWeb.Batch;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Commands;

/// <summary><c>predict --patients</c>. The rows go to the output file as CSV, or else to standard output as CSV or JSON.</summary>
internal static class BatchCommand
{
    public static void Run(
        Calculator calculator,
        string path,
        double[]? times,
        string? output,
        bool json,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var (limits, tally) = (Limits.FromEnvironment(), new BatchTally());
        using var file = InputFiles.Rewindable(path, limits);
        var batch = new PatientBatch(calculator, file, times, limits, cancellation);
        var csv = BatchCsv.Pieces(batch, tally, Environment.ProcessorCount, cancellation);
        if (output is null)
        {
            foreach (var piece in json ? JsonPieces(batch, tally, cancellation) : csv)
            {
                terminal.Out.Write(piece);
            }

            Show(batch, tally, terminal.Complain);
            return;
        }

        OutputFiles.Write(output, stream =>
        {
            foreach (var piece in csv)
            {
                stream.Write(Encoding.UTF8.GetBytes(piece));
            }
        });
        if (json)
        {
            terminal.Json(Summary(batch, tally));
        }
        else
        {
            Show(batch, tally, terminal.Line);
            terminal.Line($"Wrote {output}.");
        }
    }

    private static object Summary(PatientBatch batch, BatchTally tally) =>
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

    /// <summary>One object: <c>patients</c>, a line each as they are computed, and then the keys of the summary.</summary>
    private static IEnumerable<string> JsonPieces(PatientBatch batch, BatchTally tally, CancellationToken cancellation)
    {
        yield return "{\"patients\":[";
        foreach (var row in batch.Answer(Environment.ProcessorCount, cancellation).SelectMany(rows => rows))
        {
            tally.Add(row);
            var patient = new
            {
                row.Line,
                row.Cells,
                row.Error,
                row.Prediction?.Models,
                Notices = row.Prediction?.Notices ?? [],
            };
            yield return (tally.Rows == 1 ? "\n" : ",\n") + JsonSerializer.Serialize(patient, JsonFormat.Compact);
        }

        yield return $"\n],\"columns\":{JsonSerializer.Serialize(batch.InputColumns, JsonFormat.Compact)},";
        yield return JsonSerializer.Serialize(Summary(batch, tally), JsonFormat.Compact)[1..] + "\n";
    }

    private static void Show(PatientBatch batch, BatchTally tally, Action<string> line)
    {
        line(
            $"{batch.Calculator.Title} ({batch.Calculator.Name}, version {batch.Calculator.Version}): {tally.Describe()}"
        );
        tally.FirstRefused.ForEach(row => line($"Line {row.Line}: {row.Error}"));
        if (tally.Refused > tally.FirstRefused.Count)
        {
            line("The other reasons stand under 'error' in the result.");
        }

        foreach (var notice in batch.Notices)
        {
            line($"Notice [{notice.Code}]: {notice.Message}");
        }

        foreach (var (code, rows) in tally.RowsByNotice)
        {
            line($"Notice [{code}]: on {Prose.Count(rows, "row")}; see 'notices' in the result.");
        }

        line($"{batch.Calculator.About.Caution} This is not a certified medical device.".Trim());
    }
}
