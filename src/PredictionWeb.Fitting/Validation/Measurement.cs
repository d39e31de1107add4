using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// An estimate with its standard error, and a 95% interval formed on a scale that keeps it to the values it can have.
/// </summary>
public sealed record Measurement(double Estimate, double Se, double Lower, double Upper)
{
    /// <summary>Keeps a limit on the log scale finite.</summary>
    private const double MaxLogMargin = 100;

    private bool IsFinite => double.IsFinite(Estimate + Se + Lower + Upper);

    public static Measurement Plain(double estimate, double se) =>
        new(estimate, se, estimate - Curve.Z95 * se, estimate + Curve.Z95 * se);

    /// <summary>On the log scale.</summary>
    public static Measurement Positive(double estimate, double se)
    {
        var factor = estimate > 0 ? Math.Exp(Math.Min(Curve.Z95 * se / estimate, MaxLogMargin)) : 1;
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
        var lower = whole / (1 + 1 / odds.Lower);
        var upper = whole / (1 + 1 / odds.Upper);
        return new(estimate, se, Math.Min(lower, estimate), Math.Max(upper, estimate));
    }

    /// <summary>The curve through the times that have a measurement; null if none has.</summary>
    public static Curve? Trace(double[] times, IEnumerable<Measurement?> measurements)
    {
        var keptTimes = new List<double>();
        var kept = new List<Measurement>();
        foreach (var (time, measurement) in times.Zip(measurements))
        {
            if (measurement is { IsFinite: true })
            {
                keptTimes.Add(time);
                kept.Add(measurement);
            }
        }

        if (kept.Count == 0)
        {
            return null;
        }

        return new(
            [.. keptTimes],
            [.. kept.Select(point => point.Estimate)],
            [.. kept.Select(point => point.Lower)],
            [.. kept.Select(point => point.Upper)],
            [.. kept.Select(point => point.Se)]
        );
    }
}
