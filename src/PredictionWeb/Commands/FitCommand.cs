using System.CommandLine;
using PredictionWeb.Charts;
using PredictionWeb.Fitting;

namespace PredictionWeb.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var (data, recipeFile, json, charts) = (Flags.Data(), Flags.Recipe(), Flags.Json(), Flags.Charts());
        var output = Flags.File("--out", "The calculator file to write. The calculator is named after it.");
        return new Command("fit", "Fit a recipe's models to a cohort, and write the calculator.")
        {
            data,
            recipeFile,
            output,
            json,
            charts,
        }.Does(
            (parsed, cancellation) =>
            {
                var (limits, path) = (Limits.FromEnvironment(), parsed.GetRequiredValue(output));
                OutputFiles.Check(path, parsed.GetValue(data), parsed.GetValue(recipeFile));
                var recipe = InputFiles.Recipe(parsed.GetRequiredValue(recipeFile));
                CalculatorFitter.RequireFittable(recipe, limits.Fit);
                var (calculator, report) = CalculatorFitter.Fit(
                    InputFiles.Table(parsed.GetRequiredValue(data), recipe.Columns(), limits, cancellation),
                    recipe,
                    Slug.Of(Path.GetFileNameWithoutExtension(path), "calculator"),
                    terminal.Context(limits, cancellation)
                );
                OutputFiles.Write(path, CalculatorFile.Write(calculator));
                if (parsed.GetValue(charts) is { } folder)
                {
                    WriteCharts(folder, calculator, terminal);
                }

                if (parsed.GetValue(json))
                {
                    terminal.Json(report);
                }
                else
                {
                    Show(calculator, report, terminal);
                    terminal.Line($"Wrote {path}.");
                }
            }
        );
    }

    public static void ShowCohort(CohortSummary cohort, Terminal terminal) =>
        terminal.Line(
            $"{Prose.Count(cohort.Rows, "row")} read, {cohort.Used:N0} used. Events: {Prose.List(cohort.Events.Select(cause => $"{cause.Value:N0} {cause.Key}"))}.\n"
        );

    private static void WriteCharts(string folder, Calculator calculator, Terminal terminal) =>
        OutputFiles.Charts(
            folder,
            calculator
                .Models.SelectMany(model =>
                    ModelFigures
                        .Effects(model)
                        .Concat(ModelFigures.Surfaces(calculator, model))
                        .Select(chart => (model.Name, chart))
                )
                .Concat(calculator.Validations is [.., var crossed] ? ValidateCommand.Charts(calculator, crossed) : []),
            terminal
        );

    private static void Show(Calculator calculator, FitReport report, Terminal terminal)
    {
        terminal.Line(calculator.Title);
        ShowCohort(report.Cohort, terminal);
        foreach (var model in calculator.Models)
        {
            var own = report.Models[model.Name];
            terminal.Line(
                $"{model.Name}: {model.MethodTitle}, {model.DescribeRange()}"
                    + (own.LogLikelihood is { } value ? $"; log-likelihood {value:0.00}" : "")
            );
            if (own.Coefficients.Count > 0)
            {
                terminal.Table(
                    ["Term", "Estimate", "SE", "p"],
                    own.Coefficients.Select(row =>
                        new[]
                        {
                            row.Key,
                            Figures.Coefficient(row.Value.Estimate),
                            Figures.Coefficient(row.Value.Se),
                            Figures.P(row.Value),
                        }
                    )
                );
            }

            if (own.Smoothing is not null)
            {
                terminal.Table(
                    ["Surface", "Effective dimension", "BIC", "log10 rho (age, time)"],
                    own.Smoothing.Select(row =>
                        new[]
                        {
                            row.Key,
                            $"{row.Value.EffectiveDimension:0.00}",
                            $"{row.Value.Bic:0.0}",
                            $"{row.Value.Log10Rho[0]:0.00}, {row.Value.Log10Rho[1]:0.00}",
                        }
                    )
                );
            }
        }

        if (calculator.Validations is [.., var crossed])
        {
            ValidateCommand.Show(calculator, crossed, terminal, brief: true);
        }

        terminal.Notices(report.Notices);
    }
}
