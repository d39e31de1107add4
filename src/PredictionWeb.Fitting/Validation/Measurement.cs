using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>An estimate with its standard error, and a 95% interval formed on a scale that keeps it to the values it can have.</summary>
public sealed record Measurement(double Estimate, double Se, double Lower, double Upper)
{
    public static Measurement Plain(double estimate, double se) =>
        new(estimate, se, estimate - Curve.Z95 * se, estimate + Curve.Z95 * se);

    /// <summary>On the log scale.</summary>
    public static Measurement Positive(double estimate, double se)
    {
        var factor = estimate > 0 ? Math.Exp(Math.Min(Curve.Z95 * se / estimate, 100)) : 1;
        return new(estimate, se, estimate / factor, estimate * factor);
    }

    /// <summary>On the logit scale of the estimate's share of <paramref name="whole"/>.</summary>
    public static Measurement Share(double estimate, double se, double whole = 1)
    {
        estimate = Math.Clamp(estimate, 0, whole);
        if (estimate == 0 || estimate == whole)
        {
            return new(estimate, se, estimate, estimate);
        }

        var odds = Positive(estimate / (whole - estimate), se * whole / Math.Pow(whole - estimate, 2));
        return new(
            estimate,
            se,
            Math.Min(whole / (1 + 1 / odds.Lower), estimate),
            Math.Max(whole / (1 + 1 / odds.Upper), estimate)
        );
    }

    /// <summary>The curve through the times that have a measurement; null if none has.</summary>
    public static Curve? Trace(double[] times, IEnumerable<Measurement?> measurements)
    {
        var points = times
            .Zip(measurements)
            .Where(point => point.Second is { } own && double.IsFinite(own.Estimate + own.Se + own.Lower + own.Upper))
            .ToArray();
        double[] Of(Func<Measurement, double> part) => Array.ConvertAll(points, point => part(point.Second!));
        return points.Length == 0
            ? null
            : new(
                Array.ConvertAll(points, point => point.First),
                Of(own => own.Estimate),
                Of(own => own.Lower),
                Of(own => own.Upper),
                Of(own => own.Se)
            );
    }
}
