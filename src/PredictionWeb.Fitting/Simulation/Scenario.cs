using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>What a paper reports for a quantity.</summary>
internal sealed record PaperFigures(double Rmse, double Coverage);

/// <summary>Something estimated in each repeat. A band has no single truth.</summary>
internal sealed record Estimand(string Name, double? Truth, PaperFigures? Paper = null);

/// <summary>One repeat's answer for an estimand, and whether its interval held the truth.</summary>
internal readonly record struct Attempt(double Estimate, double Se, bool Covered)
{
    /// <summary>An interval formed on another scale has no standard error, and its width stands in.</summary>
    public static Attempt Of(Curve curve, int point, double truth)
    {
        var (lower, upper) = (curve.Lower![point], curve.Upper![point]);
        return new(
            curve.Estimate[point],
            curve.Se?[point] ?? (upper - lower) / (2 * Curve.Z95),
            lower <= truth && truth <= upper
        );
    }
}

/// <summary>A known truth. <c>Repeat</c> draws a cohort from it, analyses that, and answers for each estimand in order.</summary>
internal sealed record Scenario(
    string Name,
    Estimand[] Estimands,
    Func<SeededRandom, FitContext, IEnumerable<Attempt>> Repeat
);
