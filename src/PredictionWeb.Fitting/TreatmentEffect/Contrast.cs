using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// One quantity in both arms at ascending times, with variances that allow for the estimated propensity.
/// </summary>
public sealed class Contrast(double[] times, ArmEstimate[] treated, ArmEstimate[] control, Propensity propensity)
{
    private readonly double[][] gradients =
    [
        .. treated.Zip(control, (one, other) => one.Gradient.Zip(other.Gradient, (a, b) => a - b).ToArray()),
    ];

    /// <summary>Both arms' CIFs and RMTLs, and how much the ties add to the RMTL of each.</summary>
    public static (Contrast Incidence, Contrast TimeLost, double[][] TieExcess) Of(
        Arms arms,
        Propensity propensity,
        double[] times
    )
    {
        var curves = Cores.Map(2, arm => ArmCurve.At(arms, arms.Both[arm], propensity, times));
        var incidence = Array.ConvertAll(curves, curve => Array.ConvertAll(curve, point => point.Incidence));
        var lost = Array.ConvertAll(curves, curve => Array.ConvertAll(curve, point => point.TimeLost));
        return (
            new(times, incidence[0], incidence[1], propensity),
            new(times, lost[0], lost[1], propensity),
            Array.ConvertAll(curves, curve => Array.ConvertAll(curve, point => point.TieExcess))
        );
    }

    /// <summary>Treated minus control.</summary>
    public Curve Difference() =>
        Curve.Normal(
            times,
            [.. treated.Zip(control, (one, other) => one.Value - other.Value)],
            [.. gradients.Select((gradient, at) => Se(FixedWeightCovariance(at, at), gradient))]
        );

    /// <summary>
    /// Each arm's curve is kept between 0 and the <paramref name="most"/> that the quantity can be at a time.
    /// </summary>
    public ArmComparison Compare(Func<double, double> most)
    {
        var difference = Difference();
        var p = difference.Estimate.Zip(difference.Se!, (estimate, se) => se > 0 ? Wald.P(estimate, se) : 1);
        return new(CurveOf(treated, most), CurveOf(control, most), difference, [.. p]);
    }

    /// <summary>Σ ψ(s) ψ(t) of the difference, for every pair of times.</summary>
    public double[][] Covariance()
    {
        var covariance = Matrix.Zero(times.Length, times.Length);
        for (var later = 0; later < times.Length; later++)
        {
            var corrected = Matrix.Apply(propensity.Correction, gradients[later]);
            for (var earlier = 0; earlier <= later; earlier++)
            {
                covariance[later][earlier] =
                    FixedWeightCovariance(earlier, later) + Vectors.Dot(gradients[earlier], corrected);
            }
        }

        return Matrix.Mirrored(covariance);
    }

    private double FixedWeightCovariance(int earlier, int later) =>
        treated[earlier].FixedWeightCovariance(treated[later]) + control[earlier].FixedWeightCovariance(control[later]);

    private double Se(double fixedWeightVariance, double[] gradient)
    {
        var correction = Vectors.Dot(gradient, Matrix.Apply(propensity.Correction, gradient));
        return Math.Sqrt(Math.Max(fixedWeightVariance + correction, 0));
    }

    private Curve CurveOf(ArmEstimate[] arm, Func<double, double> most)
    {
        double[] Clamped(double[] values) => [.. values.Zip(times, (value, time) => Math.Clamp(value, 0, most(time)))];

        var estimates = Array.ConvertAll(arm, point => point.Value);
        var errors = Array.ConvertAll(arm, point => Se(point.FixedWeightCovariance(point), point.Gradient));
        var curve = Curve.Normal(times, estimates, errors);
        return curve with
        {
            Estimate = Clamped(curve.Estimate),
            Lower = Clamped(curve.Lower!),
            Upper = Clamped(curve.Upper!),
        };
    }
}
