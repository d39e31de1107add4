using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Landmark;

/// <summary>The supermodel of one cause, or of all causes together.</summary>
public sealed record LandmarkPart(Estimates Coefficients, LandmarkBaseline Baseline)
{
    /// <summary>The hazard of a patient with the design columns <paramref name="z"/> who has survived to s.</summary>
    internal WindowHazard HazardOf(double[] z, double s, LandmarkModel model)
    {
        var r = s / model.Span;
        var count = Coefficients.Values.Length;
        var x = new double[count + Baseline.Grid.Length];
        TimePowers.Expand(z, r, model.Degree, x);
        for (var power = 1; power <= model.Degree; power++)
        {
            x[count - model.Degree + power - 1] = Math.Pow(r, power);
        }

        Baseline.Interpolate(s, x.AsSpan(count));
        var predictor = TensorPrimitives.Dot<double>(x.AsSpan(0, count), Coefficients.Values);
        var risk = Math.Exp(predictor - Baseline.Offset);
        return new(Baseline, risk, risk * Baseline.Between(s, s + model.Window), x);
    }
}

/// <summary>One patient's hazard of one cause in one window.</summary>
/// <param name="Risk">The multiple of the baseline.</param>
/// <param name="Total">The cumulative hazard over the window.</param>
/// <param name="LogGradient">The derivatives of its log, in the order of the baseline's joint covariance.</param>
internal readonly record struct WindowHazard(LandmarkBaseline Baseline, double Risk, double Total, double[] LogGradient)
{
    /// <summary>
    /// The gradient of a quantity whose derivative in the log of this hazard is <paramref name="slope"/>.
    /// </summary>
    public double[] Gradient(double slope)
    {
        var gradient = new double[LogGradient.Length];
        TensorPrimitives.Multiply(LogGradient, slope, gradient);
        return gradient;
    }
}
