namespace PredictionWeb.Fitting.Simulation;

public sealed record SimulationReport(int Repeats, int Seed, SimulationRow[] Rows, IReadOnlyList<Notice> Notices);

/// <summary>
/// <c>RelativeSe</c> is the root mean square of the standard errors over the standard deviation of the estimates.
/// </summary>
public sealed record SimulationRow(
    string Scenario,
    string Quantity,
    double? Truth,
    double? Bias,
    double? Rmse,
    double? RelativeSe,
    double Coverage,
    PaperFigures? Paper
);
