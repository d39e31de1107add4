using System.CommandLine;
using PredictionWeb.Charts;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Commands;

internal static class RecalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var (source, data, recipeFile, label) = (
            Flags.Calculator(),
            Flags.Data(),
            ValidateCommand.Mapping(),
            ValidateCommand.Label()
        );
        var (output, json, charts) = (
            Flags.File("--out", "The file to write the calculator's next version to."),
            Flags.Json(),
            Flags.Charts()
        );
        var command = new Command(
            "recalibrate",
            "Keep a calculator's covariate effects, and estimate its baselines on a local cohort."
        )
        {
            source,
            data,
            recipeFile,
            label,
            output,
            json,
            charts,
        };
        return command.Does(
            (parsed, cancellation) =>
            {
                var (limits, path) = (Limits.FromEnvironment(), parsed.GetRequiredValue(output));
                OutputFiles.Check(path, parsed.GetValue(source), parsed.GetValue(data), parsed.GetValue(recipeFile));
                var mapping = new ColumnMapping(
                    InputFiles.Calculator(parsed.GetRequiredValue(source)),
                    parsed.GetValue(recipeFile) is { } file ? InputFiles.Recipe(file) : null
                );
                var table = InputFiles.Table(parsed.GetRequiredValue(data), mapping.Columns(), limits, cancellation);
                var (calculator, report) = Recalibrator.Recalibrate(
                    table,
                    mapping,
                    parsed.GetValue(label),
                    terminal.Context(limits, cancellation)
                );
                OutputFiles.Write(path, CalculatorFile.Write(calculator));
                OutputFiles.Charts(
                    parsed.GetValue(charts),
                    ValidateCommand
                        .Charts(calculator, calculator.Validations![^1])
                        .Concat(
                            calculator.Models.SelectMany(model =>
                                ModelFigures.Baselines(calculator, model).Select(chart => (model.Name, chart))
                            )
                        ),
                    terminal
                );
                if (parsed.GetValue(json))
                {
                    terminal.Json(report);
                    return;
                }

                terminal.Line($"{calculator.Title} ({calculator.Name}, version {calculator.Version})");
                FitCommand.ShowCohort(report.Cohort, terminal);
                ValidateCommand.Show(calculator, calculator.Validations[^1], terminal, brief: true);
                terminal.Notices(report.Notices);
                terminal.Line($"Wrote {path}.");
            }
        );
    }
}
