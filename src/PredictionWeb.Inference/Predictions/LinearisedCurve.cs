using MathNet.Numerics.Distributions;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// A curve with its derivatives in the model's coefficients, as <c>Gradients[time][block][coefficient]</c>.
/// The intervals of one curve, and of the difference between two patients' curves, both follow from them.
/// </summary>
public sealed record LinearisedCurve(
    CurveId Id,
    double[] Times,
    double[] Values,
    double[]?[][]? Gradients,
    IntervalScale Scale
)
{
    /// <summary>Keeps a limit on the log scale finite.</summary>
    private const double MaxLogMargin = 100;

    /// <summary>A probability this small has no usable logarithm or odds.</summary>
    private const double NegligibleProbability = 1e-300;

    /// <summary>Whether the values are years lost, which must be kept between 0 and the horizon.</summary>
    public bool WithinHorizon { get; init; }

    public string Name => Id.Name;

    public double Estimate(int point) => Bounded(Values[point], point);

    /// <param name="imputation">The variance that unknown values add at each time, from <see cref="AddSpread"/>.</param>
    public Curve WithIntervals(Model model, double[]? imputation = null)
    {
        var estimate = new double[Times.Length];
        for (var i = 0; i < estimate.Length; i++)
        {
            estimate[i] = Estimate(i);
        }

        if (Gradients is null)
        {
            return new(Times, estimate);
        }

        var lower = new double[Times.Length];
        var upper = new double[Times.Length];
        for (var i = 0; i < estimate.Length; i++)
        {
            var margin = Curve.Z95 * Math.Sqrt(model.Variance(Gradients[i]) + (imputation?[i] ?? 0));
            var below = Shift(Values[i], -margin, Times[i]);
            var above = Shift(Values[i], margin, Times[i]);
            lower[i] = Math.Min(Bounded(below, i), estimate[i]);
            upper[i] = Math.Max(Bounded(above, i), estimate[i]);
        }

        return new(Times, estimate, lower, upper);
    }

    /// <summary>
    /// Adds the squared half difference between two alternatives of this curve. It is taken on the scale of the
    /// interval, and brought back by the slope of that scale.
    /// </summary>
    public void AddSpread(LinearisedCurve below, LinearisedCurve above, double[] variance)
    {
        for (var i = 0; i < variance.Length; i++)
        {
            var difference = Scale.Apply(above.Values[i], Times[i]) - Scale.Apply(below.Values[i], Times[i]);
            var spread = difference / 2 / Scale.Slope(Values[i], Times[i]);
            if (!double.IsFinite(spread))
            {
                // A value lies at the edge of the scale.
                spread = (above.Values[i] - below.Values[i]) / 2;
            }

            variance[i] += spread * spread;
        }
    }

    private double Bounded(double value, int point) => WithinHorizon ? Math.Clamp(value, 0, Times[point]) : value;

    /// <summary>g⁻¹(g(value) + g'(value) × margin). At the edge of a scale there is no room to move.</summary>
    private double Shift(double value, double margin, double time) =>
        Scale switch
        {
            IntervalScale.Identity => value + margin,
            IntervalScale.Log when value > 0 => value * Math.Exp(Math.Min(margin / value, MaxLogMargin)),
            IntervalScale.Log => value,
            IntervalScale.LogitOfShareOfTime => time > 0 ? ShiftShareOfTime(value, margin, time) : value,
            IntervalScale.ComplementaryLogLog => 1 - ShiftProbability(IntervalScale.LogLog, 1 - value, -margin),
            _ => ShiftProbability(Scale, value, margin),
        };

    private static double ShiftShareOfTime(double years, double margin, double time) =>
        time * ShiftProbability(IntervalScale.Logit, years / time, margin / time);

    private static double ShiftProbability(IntervalScale scale, double p, double margin)
    {
        if (p is <= NegligibleProbability or >= 1)
        {
            return p;
        }

        if (scale == IntervalScale.Probit)
        {
            var z = Normal.InvCDF(0, 1, p);
            return Normal.CDF(0, 1, z + margin / Normal.PDF(0, 1, z));
        }

        return scale == IntervalScale.LogLog
            ? Math.Exp(Math.Log(p) * Math.Exp(margin / (p * Math.Log(p))))
            : 1 / (1 + (1 - p) / p * Math.Exp(-margin / (p * (1 - p))));
    }
}
