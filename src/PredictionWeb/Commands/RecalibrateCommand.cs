using System.CommandLine;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.Recalibration;

namespace PredictionWeb.Commands;

/// <summary><c>recalibrate</c>: estimates a calculator's baselines on a local cohort.</summary>
internal sealed class RecalibrateCommand(Terminal terminal)
{
    private readonly Option<string> source = Flags.Calculator();
    private readonly Option<string> data = Flags.Data();
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> recipeFile = Flags.Mapping();
    private readonly Option<string> label = Flags.Label();
    private readonly Option<string> output = Flags.File("--out", "The file to write the calculator's next version to.");
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "recalibrate",
            "Keep a calculator's covariate effects, and estimate its baselines on a local cohort.",
            [source, data, dictionary, recipeFile, label, output, json, charts],
            Run
        );

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = Limits.FromEnvironment();
        var fileOrName = parsed.GetRequiredValue(source);
        var dataPath = parsed.GetRequiredValue(data);
        var recipePath = parsed.GetValue(recipeFile);
        var outputPath = parsed.GetRequiredValue(output);
        OutputFiles.Check(outputPath, fileOrName, dataPath, recipePath);

        var mapping = InputFiles.Mapping(InputFiles.Calculator(fileOrName), recipePath);
        var table = InputFiles.Table(dataPath, mapping.Columns(), limits, cancellation, parsed.GetValue(dictionary));
        var context = terminal.Context(limits, cancellation);
        var (calculator, report) = Recalibrator.Recalibrate(table, mapping, parsed.GetValue(label), context);
        var validation = calculator.Validations![^1];

        OutputFiles.Write(outputPath, CalculatorFile.Write(calculator));
        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfRecalibration(calculator, validation), terminal);
        if (parsed.GetValue(json))
        {
            terminal.Json(report);
            return;
        }

        terminal.Line(Headings.Of(calculator));
        VerdictPrinter.Print(report.Verdict, terminal);
        Headings.PrintCohort(report.Cohort, terminal);
        ValidationPrinter.Print(calculator, validation, terminal, brief: true);
        terminal.Notices(report.Notices);
        terminal.Line($"Wrote {outputPath}.");
    }
}
