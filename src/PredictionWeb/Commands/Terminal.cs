using System.Text;
using System.Text.Json;
using PredictionWeb.Fitting;
using PredictionWeb.Inference.Json;
using Spectre.Console;

namespace PredictionWeb.Commands;

/// <summary>Where a command writes: results to standard output, progress and complaints to standard error. Users' text never carries control codes there.</summary>
public sealed class Terminal(TextWriter output, TextWriter error, int width = Terminal.PipedWidth)
{
    private const int PipedWidth = 200;

    private string step = "";

    public TextWriter Out => output;

    public TextWriter Error => error;

    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new(
            Console.Out,
            Console.Error,
            Console.IsOutputRedirected ? PipedWidth : Math.Max(Console.WindowWidth, 60)
        );
    }

    public void Line(string text = "") => output.WriteLine(Harmless(text));

    public void Complain(string message) => error.WriteLine(Harmless(message));

    public void Json<T>(T result) => output.WriteLine(JsonSerializer.Serialize(result, JsonFormat.Indented));

    /// <summary>The first <paramref name="textColumns"/> columns are set left, and the rest, which are numbers, right.</summary>
    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows, int textColumns = 1)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var (index, name) in header.Index())
        {
            table.AddColumn(
                new TableColumn(new Text(Harmless(name)))
                {
                    Alignment = index < textColumns ? Justify.Left : Justify.Right,
                }
            );
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Harmless(cell))));
        }

        var text = new StringWriter();
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = width;
        console.Write(table);
        Line(
            string.Join('\n', text.ToString().Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0))
                + "\n"
        );
    }

    public void Notices(IEnumerable<Notice> notices)
    {
        foreach (var notice in notices)
        {
            Line($"Notice [{notice.Code}]{(notice.Model is null ? "" : " " + notice.Model)}: {notice.Message}");
        }
    }

    /// <summary>A context whose progress is a line on standard error for each new step.</summary>
    public FitContext Context(Limits limits, CancellationToken cancellation) =>
        new(
            limits.Fit,
            progress =>
            {
                if (Interlocked.Exchange(ref step, progress.Step) != progress.Step)
                {
                    Complain($"{progress.Fraction * 100, 3:0}% {progress.Step}");
                }
            },
            cancellation
        );

    private static string Harmless(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}
