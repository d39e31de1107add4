using PredictionWeb.Fitting.Simulation;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints a table for each scenario of a simulation.</summary>
internal static class SimulationPrinter
{
    private const double NominalCoverage = 0.95;

    public static void Print(SimulationReport report, Terminal terminal)
    {
        List<string> header = ["Quantity", "Truth", "Bias", "RMSE", "Relative SE", "Coverage"];
        var hasPublishedResults = report.Rows.Any(row => row.Paper is not null);
        if (hasPublishedResults)
        {
            header.AddRange(["Paper's RMSE", "Paper's coverage"]);
        }

        foreach (var scenario in report.Rows.GroupBy(row => row.Scenario))
        {
            terminal.Line(Prose.Capitalised(scenario.Key));
            terminal.Table(header, scenario.Select(row => Cells(row).Take(header.Count)));
        }

        var monteCarloError = Curve.Z95 * Math.Sqrt(NominalCoverage * (1 - NominalCoverage) / report.Repeats);
        terminal.Line(
            $"{Prose.Count(report.Repeats, "repeat")} of each scenario, seed {report.Seed}. "
                + $"Chance alone moves a coverage of {NominalCoverage} by up to about {monteCarloError:0.000}."
        );
        terminal.Notices(report.Notices);
    }

    private static string[] Cells(SimulationRow row) =>
        [
            row.Quantity,
            $"{row.Truth:0.0000}",
            $"{row.Bias:0.0000}",
            $"{row.Rmse:0.0000}",
            $"{row.RelativeSe:0.000}",
            $"{row.Coverage:0.000}",
            $"{row.Paper?.Rmse:0.000#}",
            $"{row.Paper?.Coverage:0.000}",
        ];
}
