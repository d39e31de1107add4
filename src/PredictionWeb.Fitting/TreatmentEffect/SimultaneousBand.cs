namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The RMTL difference over a span of time, with a band that holds the whole curve with 95% confidence.</summary>
internal static class SimultaneousBand
{
    public const int MostTimes = 256;

    public static EffectBand Of(
        Arms arms,
        Propensity propensity,
        Interval span,
        int seed,
        CancellationToken cancellation
    )
    {
        var contrast = Contrast.Of(arms, propensity, Grid(arms.EventTimes(), span)).TimeLost;
        var (curve, critical) = (
            contrast.Difference(),
            NormalMaximum.CriticalValue(contrast.Covariance(), seed, cancellation)
        );
        double[] Edge(double side) =>
            [.. curve.Estimate.Zip(curve.Se!, (estimate, se) => estimate + side * critical * se)];
        var (lower, upper) = (Edge(-1), Edge(1));
        return new(
            critical,
            curve.Times,
            curve.Estimate,
            curve.Se!,
            lower,
            upper,
            [
                .. Spans(curve.Times, Array.ConvertAll(upper, edge => -edge))
                    .Select(own => new EffectSpan(own.From, own.To, Favoured.Treated))
                    .Concat(Spans(curve.Times, lower).Select(own => new EffectSpan(own.From, own.To, Favoured.Control)))
                    .OrderBy(own => own.From),
            ]
        );
    }

    /// <summary>
    /// The span's ends and the event times between them. The curve is an integral, and so smooth that <see cref="MostTimes"/>
    /// of them stand for any number: half evenly spaced in time, half in the logarithm of the events so far, on which scale
    /// its early errors lose their correlation.
    /// </summary>
    public static double[] Grid(double[] events, Interval span)
    {
        var (first, end) = (Times.CountUpTo(events, span.From), Times.CountBefore(events, span.To));
        double[] inner = [.. events[first..Math.Max(first, end)].Distinct()];
        if (inner.Length > MostTimes - 2)
        {
            const int steps = MostTimes / 2 - 2;
            var even = Times.Divide(span.From, span.To, steps).Select(time => Times.CountBefore(events, time));
            var early = Times
                .Divide(Math.Log(first + 1), Math.Log(end), steps)
                .Select(log => (int)Math.Round(Math.Exp(log)) - 1);
            inner = [.. even.Concat(early).Select(rank => events[Math.Clamp(rank, first, end - 1)]).Distinct().Order()];
        }

        return span.From < span.To ? [span.From, .. inner, span.To] : [span.To];
    }

    /// <summary>Where the values, joined by straight lines, are above 0.</summary>
    public static IEnumerable<Interval> Spans(double[] times, double[] values)
    {
        double Crossing(int after) =>
            times[after - 1]
            + (times[after] - times[after - 1]) * values[after - 1] / (values[after - 1] - values[after]);
        for (var end = 0; Array.FindIndex(values, end, value => value > 0) is >= 0 and var first; )
        {
            end = Array.FindIndex(values, first, value => !(value > 0)) is >= 0 and var found ? found : values.Length;
            yield return new(first == 0 ? times[0] : Crossing(first), end == values.Length ? times[^1] : Crossing(end));
        }
    }
}
