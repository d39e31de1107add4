using System.Numerics.Tensors;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>The effects of a model's design columns at one time. A reader can follow these when coefficients say little.</summary>
/// <param name="Part">The cause or stratum, as people call it; empty if the model has one part.</param>
/// <param name="Measure">What the effect is, as in "Hazard ratio at 5 years".</param>
/// <param name="IsRatio">Whether the coefficients are logs of ratios, and not differences.</param>
/// <param name="Coefficients">One for each design column of the model's covariates.</param>
public sealed record MainEffects(string Part, string Measure, bool IsRatio, Estimates Coefficients)
{
    private const int ShapeSteps = 60;

    /// <summary>
    /// A number's effect over the values seen in the cohort, compared with <paramref name="reference"/>. The curve's
    /// <see cref="Curve.Times"/> are the number's values.
    /// </summary>
    public Curve Shape(Covariate number, Interval values, double reference) =>
        Contrasts(number, Times.Divide(values.From, values.To, ShapeSteps), reference);

    /// <summary>The effect of each level or band, compared with the first. The curve's times are their positions.</summary>
    public Curve Groups(Covariate covariate)
    {
        var groups = Enumerable.Range(0, covariate.Width + 1).ToArray();
        var designs = Array.ConvertAll(groups, group => TimePowers.Unit(group - 1, covariate.Width));
        return CurveOf(covariate, Array.ConvertAll(groups, group => (double)group), designs);
    }

    private Curve Contrasts(Covariate number, double[] values, double reference)
    {
        double[] Design(double value)
        {
            var columns = new double[number.Width];
            number.Encode(value, columns);
            return columns;
        }

        var origin = Design(reference);
        var contrasts = Array.ConvertAll(values, Design);
        foreach (var contrast in contrasts)
        {
            TensorPrimitives.Subtract(contrast, origin, contrast);
        }

        return CurveOf(number, values, contrasts);
    }

    private Curve CurveOf(Covariate covariate, double[] points, double[][] contrasts)
    {
        int[] terms = [.. covariate.Terms().Select(term => Array.IndexOf(Coefficients.Terms, term))];
        double Weighted(double[] contrast, double[] values) =>
            terms.Select((term, k) => contrast[k] * values[term]).Sum();
        double Error(double[] contrast, double[][] covariance) =>
            Math.Sqrt(Math.Max(Weighted(contrast, Array.ConvertAll(covariance, row => Weighted(contrast, row))), 0));

        var estimate = Array.ConvertAll(contrasts, contrast => Weighted(contrast, Coefficients.Values));
        var curve = Coefficients.Covariance is { } covariance
            ? Curve.Normal(points, estimate, Array.ConvertAll(contrasts, contrast => Error(contrast, covariance)))
            : new Curve(points, estimate);
        return IsRatio ? new(points, Exp(curve.Estimate)!, Exp(curve.Lower), Exp(curve.Upper)) : curve;
    }

    private static double[]? Exp(double[]? values) => values is null ? null : Array.ConvertAll(values, Math.Exp);
}
