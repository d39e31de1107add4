using System.Text.Json.Serialization;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Landmark;

/// <summary>
/// Breslow's cumulative hazard of a patient whose linear predictor is <c>Offset</c>, a step function with jumps at
/// <c>Times</c>. <c>JointCovariance</c> covers the coefficients followed by log(H0(s + w) - H0(s)) at each s of
/// <c>Grid</c>. It is absent when the coefficients come from a paper that prints no covariance.
/// </summary>
public sealed record LandmarkBaseline(
    double[] Times,
    double[] Cumulative,
    double Offset,
    double[] Grid,
    double[][]? JointCovariance = null
)
{
    /// <summary>
    /// Whether the cumulative hazard runs in straight lines between the times, which then are round ones.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Smooth { get; init; }

    /// <summary>The hazard over (from, to]: the deaths at s do not count for a survivor at s.</summary>
    public double Between(double from, double to) => At(to) - At(from);

    /// <summary>Writes the weights with which the grid's points make up <paramref name="s"/>.</summary>
    public void Interpolate(double s, Span<double> weights)
    {
        if (Grid.Length == 1)
        {
            weights[0] = 1;
            return;
        }

        var right = Math.Clamp(Inference.Times.CountUpTo(Grid, s), 1, Grid.Length - 1);
        weights[right] = (s - Grid[right - 1]) / (Grid[right] - Grid[right - 1]);
        weights[right - 1] = 1 - weights[right];
    }

    public bool IsValid(Estimates coefficients)
    {
        var hasAscendingTimes = Times.Length > 0 && Inference.Times.Ascend(Times);
        var hasEveryValue = Cumulative.Length == Times.Length;
        var neverFalls = Cumulative.Prepend(0).Zip(Cumulative).All(pair => pair.First <= pair.Second);
        var hasAscendingGrid = Grid.Length > 0 && Inference.Times.Ascend(Grid);
        var covarianceMatches = JointCovariance is null
            ? coefficients.Covariance is null
            : Estimates.IsCovariance(JointCovariance, coefficients.Values.Length + Grid.Length);
        return hasAscendingTimes && hasEveryValue && neverFalls && hasAscendingGrid && covarianceMatches;
    }

    /// <summary>The cumulative hazard at a time, which includes a jump at that time.</summary>
    public double At(double time)
    {
        var passed = Inference.Times.CountUpTo(Times, time);
        if (passed == 0)
        {
            return 0;
        }

        var last = passed - 1;
        if (!Smooth || passed == Times.Length)
        {
            return Cumulative[last];
        }

        var share = Math.Max(time - Times[last], 0) / (Times[passed] - Times[last]);
        return Cumulative[last] + share * (Cumulative[passed] - Cumulative[last]);
    }
}
