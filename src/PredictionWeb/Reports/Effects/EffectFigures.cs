using PredictionWeb.Charts;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>The figures of a treatment study: its two results, and the two checks of its weights.</summary>
internal static class EffectFigures
{
    private const int MaxBalanceRows = 14;

    /// <summary>The space beyond the extreme values, as a share of their range.</summary>
    private const double Margin = 0.08;

    /// <summary>The space left of 0 in the balance plot, so that a point at 0 is drawn whole.</summary>
    private const double ZeroMargin = 0.03;

    private static readonly string Treated = Palette.Scenario(0);
    private static readonly string Control = Palette.Scenario(1);
    private static readonly string Harm = Palette.Cause(0);

    /// <summary>By the names of their files. Without confounders there are no weights to check.</summary>
    public static OrderedDictionary<string, LineChart> All(EffectReport report)
    {
        var figures = new OrderedDictionary<string, LineChart>
        {
            ["difference"] = Difference(report),
            ["incidence"] = Incidence(report),
        };
        if (report.Effect.IsAdjusted)
        {
            figures["overlap"] = Overlap(report);
            figures["balance"] = Balance(report);
        }

        return figures;
    }

    private static LineChart Difference(EffectReport report)
    {
        var band = report.Band;
        var adjusted = report.Pointwise.Adjusted;
        var unadjusted = report.Pointwise.Unadjusted;
        var low = band.Lower.Concat(unadjusted.Estimate).Append(0).Min();
        var high = band.Upper.Concat(unadjusted.Estimate).Append(0).Max();
        var margin = Margin * (high - low);
        var range = new Interval(low - margin, high + margin);
        var isAdjusted = report.Effect.IsAdjusted;
        var label = isAdjusted ? "Adjusted, with simultaneous band" : "Difference, with simultaneous band";
        List<Series> series =
        [
            .. SpansFavouring(Favoured.Control, band).Select(span => HarmShading(span, range)),
            new(label, new(band.Times, band.Estimate, band.Lower, band.Upper), Treated),
            new("Pointwise interval", new(band.Times, adjusted.Lower!), Treated, Stroke.Dotted),
            new("", new(band.Times, adjusted.Upper!), Treated, Stroke.Dotted),
        ];
        if (isAdjusted)
        {
            series.Add(new("Unadjusted", new(band.Times, unadjusted.Estimate), Palette.Muted, Stroke.Dashed));
        }

        return new()
        {
            Title = "Difference in time lost",
            Source = Source(report),
            XLabel = $"Years after {report.Labels.Origin}",
            YLabel = "Years lost, treated minus control",
            Series = series,
            YRange = range,
            Reference = 0,
            Highlights = [.. SpansFavouring(Favoured.Treated, band)],
        };
    }

    private static IEnumerable<Interval> SpansFavouring(Favoured arm, EffectBand band) =>
        band.ExcludesZero.Where(span => span.Favours == arm).Select(span => new Interval(span.From, span.To));

    /// <summary>A chart's highlights are green, so harm is shaded by a band over the chart's whole height.</summary>
    private static Series HarmShading(Interval span, Interval heights) =>
        new("", new([span.From, span.To], [0, 0], [heights.From, heights.From], [heights.To, heights.To]), Harm);

    private static LineChart Incidence(EffectReport report) =>
        new()
        {
            Title = "Cumulative incidence",
            Source = Source(report),
            XLabel = $"Years after {report.Labels.Origin}",
            YLabel = $"Risk of {report.Labels.Cause}",
            Series = IncidenceSeries(report),
            Percent = true,
        };

    private static Series[] IncidenceSeries(EffectReport report)
    {
        var adjusted = report.Incidence.Adjusted;
        var unadjusted = report.Incidence.Unadjusted;
        static Curve WithoutInterval(Curve curve) => new(curve.Times, curve.Estimate);

        if (!report.Effect.IsAdjusted)
        {
            return
            [
                new("Treated", unadjusted.Treated, Treated, Joining: Joining.Steps),
                new("Control", unadjusted.Control, Control, Joining: Joining.Steps),
            ];
        }

        return
        [
            new("Treated, adjusted", adjusted.Treated, Treated, Joining: Joining.Steps),
            new("Control, adjusted", adjusted.Control, Control, Joining: Joining.Steps),
            new("Treated, unadjusted", WithoutInterval(unadjusted.Treated), Treated, Stroke.Dotted, Joining.Steps),
            new("Control, unadjusted", WithoutInterval(unadjusted.Control), Control, Stroke.Dotted, Joining.Steps),
        ];
    }

    private static LineChart Overlap(EffectReport report)
    {
        static Curve Histogram(int[] counts)
        {
            double[] shares = [.. counts.Append(counts[^1]).Select(count => (double)count / counts.Sum())];
            return new(Times.Divide(0, 1, counts.Length), shares, new double[shares.Length], shares);
        }

        var propensity = report.Diagnostics.Propensity;
        return new()
        {
            Title = "Overlap of the arms",
            Source = Source(report),
            XLabel = "Probability of treatment, given the confounders",
            YLabel = "Share of the arm",
            Series =
            [
                new("Treated", Histogram(propensity.Treated.Counts), Treated, Joining: Joining.Steps),
                new("Control", Histogram(propensity.Control.Counts), Control, Stroke.Dashed, Joining.Steps),
            ],
            Percent = true,
            XPercent = true,
        };
    }

    /// <summary>The terms that differ most, if there are too many to label.</summary>
    private static LineChart Balance(EffectReport report)
    {
        static double Largest(Balance row) => Math.Max(Math.Abs(row.Before), Math.Abs(row.After));
        var rows = report
            .Diagnostics.Balance.OrderBy(Largest)
            .TakeLast(MaxBalanceRows)
            .OrderBy(row => Math.Abs(row.Before))
            .ToArray();
        var widest = Math.Max(rows.Max(Largest), 2 * EffectDiagnostics.Balanced);
        Curve Points(Func<Balance, double> value) =>
            new([.. rows.Select(row => Math.Abs(value(row)))], [.. rows.Select((_, height) => (double)height)]);
        return new()
        {
            Title =
                "Balance of the confounders"
                + (rows.Length < report.Diagnostics.Balance.Length ? $": the {MaxBalanceRows} least balanced" : ""),
            Source = Source(report),
            XLabel = "Absolute standardised difference",
            YLabel = "",
            Series =
            [
                new("Before weighting", Points(row => row.Before), Palette.Cause(2), Joining: Joining.Points),
                new("After weighting", Points(row => row.After), Palette.Ink, Joining: Joining.Points),
            ],
            Rows = [.. rows.Select(row => row.Label)],
            XRange = new(-ZeroMargin * widest, (1 + Margin) * widest),
            YRange = new(-0.5, rows.Length - 0.5),
            Mark = EffectDiagnostics.Balanced,
        };
    }

    private static string Source(EffectReport report) =>
        $"{report.Labels.Treatment}: {report.Arms.Treated.Level} (treated) against "
        + $"{report.Arms.Control.Level} (control), "
        + $"for {report.Labels.Cause} in {Prose.Count(report.Cohort.Used, "patient")}";
}
