using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace PredictionWeb.Charts;

public enum Stroke
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

/// <summary>How a curve's points are joined. <c>Points</c> leaves them apart, with their intervals as bars.</summary>
public enum Joining
{
    Line,
    Steps,
    Points,
}

/// <summary>A curve with its interval as a band. One without a label stays out of the legend.</summary>
public sealed record Series(
    string Label,
    Curve Curve,
    string Colour,
    Stroke Stroke = Stroke.Solid,
    Joining Joining = Joining.Line
);

/// <summary>Curves over one axis. The axes hold all values and 0, unless ranges are given.</summary>
public record LineChart : Chart
{
    private const int PixelsPerXTick = 56;
    private const int FewestXTicks = 4;
    private const int MostYTicks = 6;
    private const double SmallestRatio = 1e-4;
    private const double LargestRatio = 1e4;

    public required IReadOnlyList<Series> Series { get; init; }

    public Interval? XRange { get; init; }

    public Interval? YRange { get; init; }

    public bool XPercent { get; init; }

    /// <summary>For ratios.</summary>
    public bool LogY { get; init; }

    /// <summary>The value that means no effect, drawn as a horizontal line.</summary>
    public double? Reference { get; init; }

    /// <summary>A time to point out, drawn as a vertical line.</summary>
    public double? Mark { get; init; }

    /// <summary>Spans of the horizontal axis to tint.</summary>
    public IReadOnlyList<Interval> Highlights { get; init; } = [];

    /// <summary>Names for the heights 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string>? Rows { get; init; }

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        var x = XRange ?? AutomaticXRange();
        var y = YRange is null ? AutomaticYRange() : new(Height(YRange.From), Height(YRange.To));
        AddGuides(plot, x);
        foreach (var series in Series.Where(series => series.Curve.Times.Length > 0))
        {
            AddSeries(plot, series, y);
        }

        plot.Axes.SetLimits(x.From, x.To, y.From, y.To);
        plot.Axes.Bottom.TickGenerator = XTicks(x, width);
        plot.Axes.Left.TickGenerator = YTicks(y);
        plot.Axes.Top.MinimumSize = Math.Max(plot.Axes.Top.MinimumSize, 10);
        plot.Axes.Right.MinimumSize = 20;
        plot.Legend.IsVisible = false;
        if (standalone && Series.Count(series => series.Label.Length > 0) > 1)
        {
            ShowLegend(plot);
        }
    }

    internal static void ShowLegend(Plot plot)
    {
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.FontSize = 12;
        plot.Legend.FontName = ChartFont.Name;
    }

    /// <summary>The ratios to label on a logarithmic axis: the wider the axis, the fewer in each decade.</summary>
    internal static IEnumerable<double> RoundRatios(Interval logs)
    {
        var decades = logs.To - logs.From;
        var isNearlyLinear = decades < 0.45;
        if (isNearlyLinear)
        {
            return RoundValues(new(Math.Pow(10, logs.From), Math.Pow(10, logs.To)), MostYTicks);
        }

        double[] multiples = decades switch
        {
            < 0.9 => [1, 1.5, 2, 3, 5, 7],
            < 2.5 => [1, 2, 5],
            _ => [1],
        };
        var powers = Enumerable.Range((int)Math.Floor(logs.From), (int)decades + 2);
        return powers
            .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
            .Where(ratio => logs.Contains(Math.Log10(ratio)));
    }

    private static LinePattern PatternOf(Stroke stroke) =>
        stroke switch
        {
            Stroke.Dashed => new([8, 5], 0, nameof(Stroke.Dashed)),
            Stroke.Dotted => new([2, 4], 0, nameof(Stroke.Dotted)),
            Stroke.DashDot => new([9, 4, 2, 4], 0, nameof(Stroke.DashDot)),
            _ => LinePattern.Solid,
        };

    private static IEnumerable<double> EachTwice(double[] values) => values.SelectMany(value => new[] { value, value });

    private static void AddBars(Plot plot, double[] times, double[] lower, double[] upper, Color colour)
    {
        foreach (var (time, low, high) in times.Zip(lower, upper))
        {
            var bar = plot.Add.Line(time, low, time, high);
            bar.LineColor = colour;
            bar.LineWidth = 1.5f;
        }
    }

    private static void AddBand(Plot plot, double[] times, double[] lower, double[] upper, Color colour)
    {
        var band = plot.Add.FillY(times, lower, upper);
        band.FillColor = colour.WithAlpha(0.15);
        band.LineWidth = 0;
        band.MarkerSize = 0;
    }

    private double Height(double value) => LogY ? Math.Log10(Math.Clamp(value, SmallestRatio, LargestRatio)) : value;

    private NumericManual XTicks(Interval x, int width)
    {
        var positions = RoundValues(x, Math.Max(width / PixelsPerXTick, FewestXTicks));
        return Ticks(positions, at => XPercent ? Percentage(at) : Prose.Number(at));
    }

    private NumericManual YTicks(Interval y)
    {
        if (Rows is not null)
        {
            return Ticks(Rows.Select((_, row) => (double)row), row => Plain(Rows[(int)row], most: 28));
        }

        return LogY
            ? Ticks(RoundRatios(y).Select(Math.Log10), at => Value(Math.Pow(10, at)))
            : Ticks(RoundValues(y, MostYTicks), Value);
    }

    private Interval AutomaticXRange()
    {
        const double MarginForPoints = 0.08;
        double[] times = [.. Series.SelectMany(series => series.Curve.Times).DefaultIfEmpty(0)];
        var from = Math.Min(times.Min(), 0);
        var to = times.Max();
        if (to <= from)
        {
            return new(from, from + 1);
        }

        var hasPoints = Series.Any(series => series.Joining == Joining.Points);
        return new(from, hasPoints ? to + MarginForPoints * (to - from) : to);
    }

    private Interval AutomaticYRange()
    {
        const double LogMargin = 0.05;
        const double StepWhenFlat = 0.2;
        static double[] ValuesOf(Curve curve) => [.. curve.Estimate, .. curve.Lower ?? [], .. curve.Upper ?? []];

        var noEffect = LogY ? 1 : 0;
        var values = Series.SelectMany(series => ValuesOf(series.Curve)).Append(Reference ?? noEffect);
        double[] heights = [.. values.Where(double.IsFinite).Select(Height)];
        var low = heights.Min();
        var high = heights.Max();
        if (LogY)
        {
            return new(low - LogMargin, high + LogMargin);
        }

        var varies = high - low > 1e-12;
        var step = RoundStep(varies ? (high - low) / MostYTicks : StepWhenFlat);
        var firstTick = Math.Floor(low / step);
        var lastTick = Math.Max(Math.Ceiling(high / step), firstTick + 1);
        return new(firstTick * step, lastTick * step);
    }

    private void AddGuides(Plot plot, Interval x)
    {
        foreach (var span in Highlights)
        {
            var tint = plot.Add.HorizontalSpan(span.From, span.To, Color.FromHex(Palette.EventFree).WithAlpha(0.09));
            tint.LineWidth = 0;
        }

        if (Reference is { } level)
        {
            plot.Add.HorizontalLine(Height(level), 1, Color.FromHex(Palette.Muted));
        }

        if (Mark is { } mark && x.Contains(mark))
        {
            plot.Add.VerticalLine(mark, 1, Color.FromHex(Palette.Muted), LinePattern.DenselyDashed);
        }
    }

    private void AddSeries(Plot plot, Series series, Interval y)
    {
        var curve = series.Curve;
        var colour = Color.FromHex(series.Colour);
        var isPoints = series.Joining == Joining.Points || curve.Times.Length == 1;
        var isSteps = series.Joining == Joining.Steps && !isPoints;
        var farOutside = 10 * (y.To - y.From);
        double[] times = isSteps ? [.. EachTwice(curve.Times).Skip(1)] : curve.Times;

        double[] Heights(double[] values)
        {
            var corners = isSteps ? EachTwice(values).SkipLast(1) : values;
            return [.. corners.Select(value => Math.Clamp(Height(value), y.From - farOutside, y.To + farOutside))];
        }

        if (isPoints)
        {
            // Even a bar of no length clears an earlier line's dashes, of which Skia would complain on the console at
            // each marker.
            AddBars(
                plot,
                times,
                Heights(curve.Lower ?? curve.Estimate),
                Heights(curve.Upper ?? curve.Estimate),
                colour
            );
        }
        else if (curve is { Lower: not null, Upper: not null })
        {
            AddBand(plot, times, Heights(curve.Lower), Heights(curve.Upper), colour);
        }

        var strokeWidth = series.Stroke == Stroke.Dotted ? 1.75f : 2.25f;
        var line = plot.Add.Scatter(times, Heights(curve.Estimate), colour);
        line.LineWidth = isPoints ? 0 : strokeWidth;
        line.MarkerSize = isPoints ? 9 : 0;
        line.LegendText = Plain(series.Label, most: 60);
        line.LinePattern = PatternOf(series.Stroke);
    }
}
