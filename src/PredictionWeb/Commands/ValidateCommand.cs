using System.CommandLine;
using System.Globalization;
using PredictionWeb.Charts;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Commands;

internal static class ValidateCommand
{
    public static Command Create(Terminal terminal)
    {
        var (source, data, recipeFile, label, json, charts) = (
            Flags.Calculator(),
            Flags.Data(),
            Mapping(),
            Label(),
            Flags.Json(),
            Flags.Charts()
        );
        var times = new Option<string[]>("--times")
        {
            Description =
                "The years at which to judge; for a landmark model, the years already survived. By default, round times over each model's range.",
            HelpName = "T ...",
            Arity = ArgumentArity.OneOrMore,
            AllowMultipleArgumentsPerToken = true,
        };
        var output = Flags.File(
            "--out",
            "Also write the calculator with this validation attached. It may be the calculator's own file.",
            required: false
        );
        var command = new Command("validate", "Measure how well a calculator predicts a cohort's outcomes.")
        {
            source,
            data,
            recipeFile,
            times,
            label,
            output,
            json,
            charts,
        };
        return command.Does(
            (parsed, cancellation) =>
            {
                OutputFiles.Check(parsed.GetValue(output), parsed.GetValue(data), parsed.GetValue(recipeFile));
                var (limits, calculator) = (
                    Limits.FromEnvironment(),
                    InputFiles.Calculator(parsed.GetRequiredValue(source))
                );
                var years = parsed.GetValue(times) is [_, ..] words ? Array.ConvertAll(words, Year) : null;
                var mapping = new ColumnMapping(
                    calculator,
                    parsed.GetValue(recipeFile) is { } path ? InputFiles.Recipe(path) : null
                );
                var table = InputFiles.Table(parsed.GetRequiredValue(data), mapping.Columns(), limits, cancellation);
                var report = CalculatorValidator.Validate(
                    table,
                    mapping,
                    years,
                    parsed.GetValue(label),
                    terminal.Context(limits, cancellation)
                );
                OutputFiles.Charts(parsed.GetValue(charts), Charts(calculator, report), terminal);
                if (parsed.GetValue(output) is { } target)
                {
                    OutputFiles.Write(target, CalculatorFile.Write(calculator.With(report)));
                }

                if (parsed.GetValue(json))
                {
                    terminal.Json(report);
                    return;
                }

                terminal.Line($"{calculator.Title} ({calculator.Name}, version {calculator.Version})");
                FitCommand.ShowCohort(report.Cohort, terminal);
                Show(calculator, report, terminal);
            }
        );
    }

    public static Option<string> Mapping() =>
        Flags.File(
            "--recipe",
            "Where this cohort keeps the outcome and the covariates. By default, where the calculator's own cohort did.",
            required: false
        );

    public static Option<string> Label() =>
        new("--label") { Description = "The cohort in a line, for the about page.", HelpName = "TEXT" };

    public static IEnumerable<(string, Chart)> Charts(Calculator calculator, ValidationReport report) =>
        from figures in AccuracyFigures.Of(calculator, report)
        from chart in figures.All()
        select (
            $"{report.Kind} {figures.Model.Name} {figures.Curve}",
            (Chart)(
                chart with
                {
                    Source =
                        $"{figures.Title}. {AccuracyTable.Heading(report.Kind)} of {calculator.Name}, version {calculator.Version}",
                }
            )
        );

    /// <summary>With <paramref name="brief"/>, only at the times of the calibration plots.</summary>
    public static void Show(Calculator calculator, ValidationReport report, Terminal terminal, bool brief = false)
    {
        terminal.Line(
            $"{AccuracyTable.Heading(report.Kind)}. {AccuracyTable.Patients(report)}. Brackets hold 95% intervals.\n"
        );
        foreach (var figures in AccuracyFigures.Of(calculator, report))
        {
            var accuracy = figures.Accuracy;
            var rows = accuracy
                .Times.Zip(accuracy.Events, (time, events) => (Time: time, Events: events))
                .Where(row => !brief || accuracy.Calibration?.Any(plot => plot.Time == row.Time) != false)
                .ToList();
            terminal.Line($"{figures.Model.Name}, {figures.Curve}: {figures.Title}");
            foreach (
                var columns in AccuracyTable
                    .Columns(figures)
                    .Index()
                    .GroupBy(column => column.Index < 3, column => column.Item)
            )
            {
                terminal.Table(
                    [figures.TimeLabel, "Events", .. columns.Select(column => column.Name)],
                    rows.Select(row =>
                        (string[])
                            [Prose.Number(row.Time), $"{row.Events}", .. columns.Select(column => column.At(row.Time))]
                    )
                );
            }

            if (accuracy.Shrinkage is { } shrinkage)
            {
                terminal.Line($"Shrinkage factor of the fit: {AccuracyTable.Describe(shrinkage)}.\n");
            }
        }

        terminal.Notices(report.Notices);
    }

    private static double Year(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var year)
            ? year
            : throw new RefusalException(
                $"--times takes years with spaces between them, such as 2.5 5 10, not {Prose.Quote(word)}.",
                "times"
            );
}
