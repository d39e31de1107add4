using PredictionWeb.Charts;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>The figures of a treatment study: its two results, and the two checks of its weights.</summary>
internal static class EffectFigures
{
    private static readonly string Treated = Palette.Scenario(0),
        Control = Palette.Scenario(1);

    /// <summary>By the names of their files. Without confounders there are no weights to check.</summary>
    public static OrderedDictionary<string, LineChart> All(EffectReport report)
    {
        var figures = new OrderedDictionary<string, LineChart>
        {
            ["difference"] = Difference(report),
            ["incidence"] = Incidence(report),
        };
        if (report.Effect.Confounders.Length > 0)
        {
            (figures["overlap"], figures["balance"]) = (Overlap(report), Balance(report));
        }

        return figures;
    }

    private static LineChart Difference(EffectReport report)
    {
        var (band, adjusted, unadjusted) = (report.Band, report.Pointwise.Adjusted, report.Pointwise.Unadjusted);
        var (low, high) = (
            band.Lower.Concat(unadjusted.Estimate).Append(0).Min(),
            band.Upper.Concat(unadjusted.Estimate).Append(0).Max()
        );
        return new()
        {
            Title = "Difference in time lost",
            Source = Source(report),
            XLabel = $"Years after {report.Labels.Origin}",
            YLabel = "Years lost, treated minus control",
            Series =
            [
                new(
                    "Adjusted, with simultaneous band",
                    new(band.Times, band.Estimate, band.Lower, band.Upper),
                    Treated
                ),
                new("Pointwise interval", new(band.Times, adjusted.Lower!), Treated, Stroke.Dotted),
                new("", new(band.Times, adjusted.Upper!), Treated, Stroke.Dotted),
                new("Unadjusted", new(band.Times, unadjusted.Estimate), Palette.Muted, Stroke.Dashed),
            ],
            YRange = new(low - 0.08 * (high - low), high + 0.08 * (high - low)),
            Reference = 0,
            Highlights = [.. band.ExcludesZero.Select(span => new Interval(span.From, span.To))],
        };
    }

    private static LineChart Incidence(EffectReport report)
    {
        var (adjusted, unadjusted) = (report.Incidence.Adjusted, report.Incidence.Unadjusted);
        return new()
        {
            Title = "Cumulative incidence",
            Source = Source(report),
            XLabel = $"Years after {report.Labels.Origin}",
            YLabel = $"Risk of {report.Labels.Cause}",
            Series =
            [
                new("Treated, adjusted", adjusted.Treated, Treated, Joining: Joining.Steps),
                new("Control, adjusted", adjusted.Control, Control, Joining: Joining.Steps),
                new(
                    "Treated, unadjusted",
                    new(unadjusted.Treated.Times, unadjusted.Treated.Estimate),
                    Treated,
                    Stroke.Dotted,
                    Joining.Steps
                ),
                new(
                    "Control, unadjusted",
                    new(unadjusted.Control.Times, unadjusted.Control.Estimate),
                    Control,
                    Stroke.Dotted,
                    Joining.Steps
                ),
            ],
            Percent = true,
        };
    }

    private static LineChart Overlap(EffectReport report)
    {
        static Curve Histogram(int[] counts)
        {
            double[] shares = [.. counts.Append(counts[^1]).Select(count => (double)count / counts.Sum())];
            return new(Times.Divide(0, 1, counts.Length), shares, new double[shares.Length], shares);
        }

        return new()
        {
            Title = "Overlap of the arms",
            Source = Source(report),
            XLabel = "Chance of treatment, given the confounders",
            YLabel = "Share of the arm",
            Series =
            [
                new(
                    "Treated",
                    Histogram(report.Diagnostics.Propensity.Treated.Counts),
                    Treated,
                    Joining: Joining.Steps
                ),
                new(
                    "Control",
                    Histogram(report.Diagnostics.Propensity.Control.Counts),
                    Control,
                    Stroke.Dashed,
                    Joining.Steps
                ),
            ],
            Percent = true,
            XPercent = true,
        };
    }

    /// <summary>The terms that differ most, if there are too many to label.</summary>
    private static LineChart Balance(EffectReport report)
    {
        const int most = 14;
        static double Largest(Balance row) => Math.Max(Math.Abs(row.Before), Math.Abs(row.After));
        var rows = report
            .Diagnostics.Balance.OrderBy(Largest)
            .TakeLast(most)
            .OrderBy(row => Math.Abs(row.Before))
            .ToArray();
        var widest = Math.Max(rows.Max(Largest), 2 * EffectDiagnostics.Balanced);
        Curve Points(Func<Balance, double> value) =>
            new([.. rows.Select(row => Math.Abs(value(row)))], [.. rows.Select((_, height) => (double)height)]);
        return new()
        {
            Title =
                "Balance of the confounders"
                + (rows.Length < report.Diagnostics.Balance.Length ? $": the {most} least balanced" : ""),
            Source = Source(report),
            XLabel = "Absolute standardised difference",
            YLabel = "",
            Series =
            [
                new("Before weighting", Points(row => row.Before), Palette.Cause(2), Joining: Joining.Points),
                new("After weighting", Points(row => row.After), Palette.Ink, Joining: Joining.Points),
            ],
            Rows = [.. rows.Select(row => row.Label)],
            XRange = new(-0.03 * widest, 1.08 * widest),
            YRange = new(-0.5, rows.Length - 0.5),
            Mark = EffectDiagnostics.Balanced,
        };
    }

    private static string Source(EffectReport report) =>
        $"{report.Labels.Treatment}: {report.Arms.Treated.Level} (treated) against {report.Arms.Control.Level} (control), "
        + $"for {report.Labels.Cause} in {Prose.Count(report.Cohort.Used, "patient")}";
}
