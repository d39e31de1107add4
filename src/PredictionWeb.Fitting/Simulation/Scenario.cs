using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>What a paper reports for a quantity.</summary>
public sealed record PaperFigures(double Rmse, double Coverage);

/// <summary>Something estimated in each repeat. A band has no single truth.</summary>
public sealed record Estimand(string Name, double? Truth, PaperFigures? Paper = null);

/// <summary>One repeat's answer for an estimand, and whether its interval held the truth.</summary>
public readonly record struct Attempt(double Estimate, double Se, bool Covered)
{
    /// <summary>An interval formed on another scale has no standard error, and its width gives one.</summary>
    public static Attempt Of(Curve curve, int point, double truth)
    {
        var lower = curve.Lower![point];
        var upper = curve.Upper![point];
        var se = curve.Se?[point] ?? (upper - lower) / (2 * Curve.Z95);
        return new(curve.Estimate[point], se, Covered: lower <= truth && truth <= upper);
    }
}

/// <summary>
/// A known truth. <c>Repeat</c> draws a cohort from it, analyses that, and answers for each estimand in order.
/// </summary>
public sealed record Scenario(
    string Name,
    Estimand[] Estimands,
    Func<SeededRandom, FitContext, IEnumerable<Attempt>> Repeat
);

/// <summary>The scenarios that one <c>simulate</c> command runs, and how often by default.</summary>
public sealed record SimulationStudy(Func<Scenario[]> Scenarios, int Repeats);
