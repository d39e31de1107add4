using System.Text;
using System.Text.Json;
using PredictionWeb.Fitting;
using PredictionWeb.Inference.Json;
using Spectre.Console;

namespace PredictionWeb.Commands;

/// <summary>
/// Where a command writes: results to standard output, progress and errors to standard error. Users' text never carries
/// control codes there.
/// </summary>
public sealed class Terminal(TextWriter output, TextWriter error, int width = Terminal.PipedWidth)
{
    private const int PipedWidth = 200;
    private const int MinWidth = 60;

    private string step = "";

    public TextWriter Out => output;

    public TextWriter Error => error;

    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var width = Console.IsOutputRedirected ? PipedWidth : Math.Max(Console.WindowWidth, MinWidth);
        return new(Console.Out, Console.Error, width);
    }

    public void Line(string text = "") => output.WriteLine(WithoutControlCodes(text));

    public void ErrorLine(string message) => error.WriteLine(WithoutControlCodes(message));

    public void Json<T>(T result) => output.WriteLine(JsonSerializer.Serialize(result, JsonFormat.Indented));

    /// <summary>
    /// The first <paramref name="textColumns"/> columns are aligned left. The rest are numbers, aligned right.
    /// </summary>
    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows, int textColumns = 1)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var (index, name) in header.Index())
        {
            var alignment = index < textColumns ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(WithoutControlCodes(name))) { Alignment = alignment });
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(WithoutControlCodes(cell))));
        }

        var lines = Render(table).Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0);
        Line(string.Join('\n', lines) + "\n");
    }

    public void Notices(IEnumerable<Notice> notices)
    {
        foreach (var notice in notices)
        {
            var model = notice.Model is null ? "" : " " + notice.Model;
            Line($"Notice [{notice.Code}]{model}: {notice.Message}");
        }
    }

    /// <summary>A context whose progress is a line on standard error for each new step.</summary>
    public FitContext Context(Limits limits, CancellationToken cancellation) =>
        new(limits.Fit, ShowProgress, cancellation);

    private static string WithoutControlCodes(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));

    private void ShowProgress(FitProgress progress)
    {
        var previousStep = Interlocked.Exchange(ref step, progress.Step);
        if (progress.Step != previousStep)
        {
            ErrorLine($"{progress.Fraction * 100, 3:0}% {progress.Step}");
        }
    }

    private string Render(Table table)
    {
        var text = new StringWriter();
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new() { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        console.Profile.Width = width;
        console.Write(table);
        return text.ToString();
    }
}
