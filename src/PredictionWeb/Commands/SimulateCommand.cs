using System.CommandLine;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;

namespace PredictionWeb.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var design = new Argument<string>("design")
        {
            Description =
                "Yu's scenarios for RMTL regression, Shen's for the treatment effect, or those for dynamic survival.",
        }.AcceptOnlyFromAmong([.. MethodList.Simulations.Keys]);
        var repeats = new Option<int?>("--repeats")
        {
            Description =
                $"Cohorts to draw for each scenario. By default {Prose.List(MethodList.Simulations.Select(own => $"{own.Value.Repeats} for {own.Key}"))}.",
            HelpName = "N",
        };
        var seed = new Option<int>("--seed")
        {
            Description = "The same seed gives the same figures.",
            HelpName = "N",
            DefaultValueFactory = _ => SeededRandom.DefaultSeed,
        };
        var json = Flags.Json();
        return new Command("simulate", "Check a method's bias and coverage on invented cohorts whose truth is known.")
        {
            design,
            repeats,
            seed,
            json,
        }.Does(
            (parsed, cancellation) =>
            {
                var chosen = MethodList.Simulations[parsed.GetRequiredValue(design)];
                var count = parsed.GetValue(repeats) ?? chosen.Repeats;
                if (count is < Simulator.FewestRepeats or > Simulator.MostRepeats)
                {
                    throw new RefusalException(
                        $"--repeats must be {Simulator.FewestRepeats} to {Simulator.MostRepeats}, not {count}.",
                        "repeats"
                    );
                }

                var report = Simulator.Run(
                    chosen.Scenarios(),
                    count,
                    parsed.GetValue(seed),
                    terminal.Context(Limits.FromEnvironment(), cancellation)
                );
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

    private static void Show(SimulationReport report, Terminal terminal)
    {
        string[] header =
        [
            "Quantity",
            "Truth",
            "Bias",
            "RMSE",
            "Relative SE",
            "Coverage",
            .. report.Rows.Any(row => row.Paper is not null)
                ? ["Paper's RMSE", "Paper's coverage"]
                : Array.Empty<string>(),
        ];
        foreach (var scenario in report.Rows.GroupBy(row => row.Scenario))
        {
            terminal.Line(Prose.Capitalised(scenario.Key));
            terminal.Table(
                header,
                scenario.Select(row =>
                    new[]
                    {
                        row.Quantity,
                        $"{row.Truth:0.0000}",
                        $"{row.Bias:0.0000}",
                        $"{row.Rmse:0.0000}",
                        $"{row.RelativeSe:0.000}",
                        $"{row.Coverage:0.000}",
                        $"{row.Paper?.Rmse:0.000#}",
                        $"{row.Paper?.Coverage:0.000}",
                    }.Take(header.Length)
                )
            );
        }

        terminal.Line(
            $"{Prose.Count(report.Repeats, "repeat")} of each scenario, seed {report.Seed}. Chance alone moves a coverage of 0.95 by up to about "
                + $"{Curve.Z95 * Math.Sqrt(0.95 * 0.05 / report.Repeats):0.000}."
        );
        terminal.Notices(report.Notices);
    }
}
