namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The RMTL difference over a span of time, with a band that holds the whole curve with 95% confidence.
/// </summary>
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
        var curve = contrast.Difference();
        var critical = NormalMaximum.CriticalValue(contrast.Covariance(), seed, cancellation);
        double[] Edge(double side) =>
            [.. curve.Estimate.Zip(curve.Se!, (estimate, se) => estimate + side * critical * se)];
        IEnumerable<EffectSpan> Favouring(Favoured arm, double[] margin) =>
            Spans(curve.Times, margin).Select(part => new EffectSpan(part.From, part.To, arm));

        var lower = Edge(-1);
        var upper = Edge(1);
        var belowZero = Favouring(Favoured.Treated, Array.ConvertAll(upper, edge => -edge));
        var aboveZero = Favouring(Favoured.Control, lower);
        var excludesZero = belowZero.Concat(aboveZero).OrderBy(part => part.From);
        return new(critical, curve.Times, curve.Estimate, curve.Se!, lower, upper, [.. excludesZero]);
    }

    /// <summary>
    /// The span's ends and the event times between them. The curve is an integral, and so smooth that
    /// <see cref="MostTimes"/>
    /// of them stand for any number: half evenly spaced in time, half in the logarithm of the events so far, on which
    /// scale
    /// its early errors lose their correlation.
    /// </summary>
    public static double[] Grid(double[] events, Interval span)
    {
        var first = Times.CountUpTo(events, span.From);
        var end = Times.CountBefore(events, span.To);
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

        var first = Array.FindIndex(values, value => value > 0);
        while (first >= 0)
        {
            var from = first == 0 ? times[0] : Crossing(first);
            var end = Array.FindIndex(values, first, value => !(value > 0));
            if (end < 0)
            {
                yield return new(from, times[^1]);
                yield break;
            }

            yield return new(from, Crossing(end));
            first = Array.FindIndex(values, end, value => value > 0);
        }
    }
}
