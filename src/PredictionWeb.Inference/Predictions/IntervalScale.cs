using MathNet.Numerics.Distributions;

namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// The scale on which an estimate is taken to be Normal, so that its interval keeps to the values it can have.
/// </summary>
public enum IntervalScale
{
    Identity,
    Log,
    LogLog,
    ComplementaryLogLog,
    Logit,
    Probit,
    LogitOfShareOfTime,
}

internal static class IntervalScales
{
    /// <summary>A curve's value at <paramref name="time"/>, on the scale.</summary>
    public static double Apply(this IntervalScale scale, double value, double time) =>
        scale switch
        {
            IntervalScale.Log => Math.Log(value),
            IntervalScale.LogLog => Math.Log(-Math.Log(value)),
            IntervalScale.ComplementaryLogLog => Math.Log(-Math.Log(1 - value)),
            IntervalScale.Logit => Math.Log(value / (1 - value)),
            IntervalScale.Probit => Normal.InvCDF(0, 1, value),
            IntervalScale.LogitOfShareOfTime => Math.Log(value / (time - value)),
            _ => value,
        };

    /// <summary>The derivative of <see cref="Apply"/> in the value.</summary>
    public static double Slope(this IntervalScale scale, double value, double time) =>
        scale switch
        {
            IntervalScale.Log => 1 / value,
            IntervalScale.LogLog => 1 / (value * Math.Log(value)),
            IntervalScale.ComplementaryLogLog => -1 / ((1 - value) * Math.Log(1 - value)),
            IntervalScale.Logit => 1 / (value * (1 - value)),
            IntervalScale.Probit => 1 / Normal.PDF(0, 1, Normal.InvCDF(0, 1, value)),
            IntervalScale.LogitOfShareOfTime => time / (value * (time - value)),
            _ => 1,
        };
}
