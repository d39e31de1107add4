using System.CommandLine;
using PredictionWeb.Charts;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Commands;

internal static class EffectCommand
{
    public static Command Create(Terminal terminal)
    {
        var (data, recipeFile, json, charts) = (Flags.Data(), Flags.Recipe(), Flags.Json(), Flags.Charts());
        var output = Flags.File("--out", "Also write every estimate to this CSV file.", required: false);
        var command = new Command("effect", "Estimate how much time a treatment saved, allowing for who was given it.")
        {
            data,
            recipeFile,
            output,
            json,
            charts,
        };
        return command.Does(
            (parsed, cancellation) =>
            {
                OutputFiles.Check(parsed.GetValue(output), parsed.GetValue(data), parsed.GetValue(recipeFile));
                var (limits, recipe) = (
                    Limits.FromEnvironment(),
                    EffectStudy.PartOf(InputFiles.Recipe(parsed.GetRequiredValue(recipeFile)))
                );
                var table = InputFiles.Table(parsed.GetRequiredValue(data), recipe.Columns(), limits, cancellation);
                var report = EffectStudy.Run(table, recipe, terminal.Context(limits, cancellation));
                OutputFiles.Charts(
                    parsed.GetValue(charts),
                    EffectFigures.All(report).Values.Select(chart => ("", (Chart)chart)),
                    terminal
                );
                if (parsed.GetValue(output) is { } path)
                {
                    OutputFiles.Write(path, EffectTables.Csv(report));
                }

                if (parsed.GetValue(json))
                {
                    terminal.Json(report);
                }
                else
                {
                    Show(report, terminal);
                }
            }
        );
    }

    private static void Show(EffectReport report, Terminal terminal)
    {
        void Table(EffectTable table)
        {
            terminal.Line(table.Title);
            terminal.Table(table.Header, table.Rows, table.TextColumns);
        }

        terminal.Line(
            $"{report.Summary}\n{report.Assumption}\n\n{report.Title}{(report.Caution is null ? "" : "\n" + report.Caution)}"
        );
        FitCommand.ShowCohort(report.Cohort, terminal);
        Table(EffectTables.Arms(report));
        terminal.Line(
            "Brackets hold 95% intervals. A difference is treated minus control, so a benefit is negative.\n"
        );
        Table(EffectTables.TimeLost(report, adjusted: true));
        terminal.Line(
            $"{EffectWording.Spans(report.Band)} The simultaneous band is {report.Band.CriticalValue:0.00} standard errors to each side.\n"
        );
        Table(EffectTables.TimeLost(report, adjusted: false));
        Table(EffectTables.Ratios(report));
        if (report.Effect.Confounders.Length > 0)
        {
            Table(EffectTables.Balance(report));
            Table(EffectTables.Overlap(report));
            Table(EffectTables.Weights(report));
        }

        terminal.Notices(report.Notices);
    }
}
