using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

/// <summary>
/// The time to which a surface's cohort was followed at each age, as one smooth line. The longest follow-up at each
/// single age depends on one patient, and would draw as stripes.
/// </summary>
public sealed class FollowUpEdge
{
    private const int Steps = 80;

    /// <summary>The standard deviation of the smoothing kernel, as a share of the age axis.</summary>
    private const double Bandwidth = 0.05;

    /// <summary>
    /// Smoothing lowers the edge beside a fall. This share of the time axis is added, so that no sliver is faded at
    /// ages that were followed to the end.
    /// </summary>
    private const double Allowance = 0.03;

    public FollowUpEdge(Surface surface, Interval ageAxis)
    {
        Ages = Inference.Times.Divide(ageAxis.From, ageAxis.To, Steps);
        var kernelWidth = Bandwidth * (ageAxis.To - ageAxis.From);
        var lastTime = surface.Times[^1];
        var smooth = Array.ConvertAll(Ages, age => Smoothed(surface, age, kernelWidth));
        Times = Array.ConvertAll(WithoutDips(smooth), time => Math.Min(time + Allowance * lastTime, lastTime));
    }

    public double[] Ages { get; }

    public double[] Times { get; }

    public double At(double age) => Times[Math.Max(Inference.Times.CountUpTo(Ages, age) - 1, 0)];

    private static double Smoothed(Surface surface, double age, double kernelWidth)
    {
        var weights = Array.ConvertAll(surface.Ages, other => Math.Exp(-Math.Pow((other - age) / kernelWidth, 2) / 2));
        return weights.Zip(surface.Reached, (weight, reached) => weight * reached).Sum() / weights.Sum();
    }

    /// <summary>An age counts as followed if both younger and older patients were followed that long.</summary>
    private static double[] WithoutDips(double[] times) =>
        [.. times.Select((_, step) => Math.Min(times[..(step + 1)].Max(), times[step..].Max()))];
}
