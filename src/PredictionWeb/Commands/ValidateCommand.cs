using System.CommandLine;
using System.Globalization;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Commands;

/// <summary><c>validate</c>: measures a calculator's accuracy on a cohort.</summary>
internal sealed class ValidateCommand(Terminal terminal)
{
    private readonly Option<string> source = Flags.Calculator();
    private readonly Option<string> data = Flags.Data();
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string> recipeFile = Flags.Mapping();
    private readonly Option<string[]> times = new("--times")
    {
        Description =
            "The years at which to measure accuracy; for a landmark model, the years already survived. "
            + "By default, round times over each model's range.",
        HelpName = "T ...",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<string> label = Flags.Label();
    private readonly Option<string> output = Flags.OptionalFile(
        "--out",
        "Also write the calculator with this validation attached. It may be the calculator's own file."
    );
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "validate",
            "Measure how well a calculator predicts a cohort's outcomes.",
            [source, data, dictionary, recipeFile, times, label, output, json, charts],
            Run
        );

    private static double ParseYear(string word)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var year))
        {
            return year;
        }

        throw new RefusalException(
            $"--times takes years with spaces between them, such as 2.5 5 10, not {Prose.Quote(word)}.",
            "times"
        );
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var dataPath = parsed.GetRequiredValue(data);
        var recipePath = parsed.GetValue(recipeFile);
        var outputPath = parsed.GetValue(output);
        OutputFiles.Check(outputPath, dataPath, recipePath);

        var limits = Limits.FromEnvironment();
        var calculator = InputFiles.Calculator(parsed.GetRequiredValue(source));
        var timeWords = parsed.GetValue(times) ?? [];
        var years = timeWords.Length > 0 ? Array.ConvertAll(timeWords, ParseYear) : null;
        var mapping = InputFiles.Mapping(calculator, recipePath);
        var table = InputFiles.Table(dataPath, mapping.Columns(), limits, cancellation, parsed.GetValue(dictionary));
        var context = terminal.Context(limits, cancellation);
        var report = CalculatorValidator.Validate(table, mapping, years, parsed.GetValue(label), context);

        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfValidation(calculator, report), terminal);
        if (outputPath is not null)
        {
            OutputFiles.Write(outputPath, CalculatorFile.Write(calculator.With(report)));
        }

        if (parsed.GetValue(json))
        {
            terminal.Json(report);
            return;
        }

        terminal.Line(Headings.Of(calculator));
        Headings.PrintCohort(report.Cohort, terminal);
        ValidationPrinter.Print(calculator, report, terminal);
    }
}
