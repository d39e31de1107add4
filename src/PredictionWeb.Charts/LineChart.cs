using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using ScottPlot;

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
public sealed record LineChart : Chart
{
    public required IReadOnlyList<Series> Series { get; init; }

    public Interval? XRange { get; init; }

    public Interval? YRange { get; init; }

    public bool XPercent { get; init; }

    /// <summary>For ratios.</summary>
    public bool LogY { get; init; }

    /// <summary>The value that means no effect, drawn as a level line.</summary>
    public double? Reference { get; init; }

    /// <summary>A time to point out, drawn as an upright line.</summary>
    public double? Mark { get; init; }

    /// <summary>Spans of the horizontal axis to tint.</summary>
    public IReadOnlyList<Interval> Highlights { get; init; } = [];

    /// <summary>Names for the heights 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string>? Rows { get; init; }

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        var (x, y) = (XRange ?? Across(), YRange is null ? Upright() : new(Height(YRange.From), Height(YRange.To)));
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

        foreach (var series in Series.Where(series => series.Curve.Times.Length > 0))
        {
            Add(plot, series, y);
        }

        plot.Axes.SetLimits(x.From, x.To, y.From, y.To);
        plot.Axes.Bottom.TickGenerator = Ticks(RoundValues(x, Math.Max(width / 56, 4)), at =>
            XPercent ? Prose.Number(100 * at) + "%" : Prose.Number(at)
        );
        plot.Axes.Left.TickGenerator =
            Rows is not null ? Ticks(Rows.Select((_, row) => (double)row), row => Plain(Rows[(int)row], 28))
            : LogY ? Ticks(RoundRatios(y).Select(Math.Log10), at => Value(Math.Pow(10, at)))
            : Ticks(RoundValues(y, 6), Value);
        plot.Legend.IsVisible = false;
        plot.Axes.Top.MinimumSize = Math.Max(plot.Axes.Top.MinimumSize, 10);
        plot.Axes.Right.MinimumSize = 20;
        if (standalone && Series.Count(series => series.Label.Length > 0) > 1)
        {
            plot.ShowLegend(Edge.Bottom);
            (plot.Legend.OutlineWidth, plot.Legend.ShadowColor, plot.Legend.FontSize, plot.Legend.FontName) = (
                0,
                Colors.Transparent,
                12,
                ChartFont.Name
            );
        }
    }

    private static IEnumerable<double> RoundRatios(Interval logs)
    {
        var decades = logs.To - logs.From;
        double[] steps =
            decades < 0.9 ? [1, 1.5, 2, 3, 5, 7]
            : decades < 2.5 ? [1, 2, 5]
            : [1];
        return decades < 0.45
            ? RoundValues(new(Math.Pow(10, logs.From), Math.Pow(10, logs.To)), 6)
            : Enumerable
                .Range((int)Math.Floor(logs.From), (int)decades + 2)
                .SelectMany(power => steps.Select(step => step * Math.Pow(10, power)))
                .Where(ratio => logs.Contains(Math.Log10(ratio)));
    }

    private double Height(double value) => LogY ? Math.Log10(Math.Clamp(value, 1e-4, 1e4)) : value;

    private Interval Across()
    {
        double[] times = [.. Series.SelectMany(series => series.Curve.Times).DefaultIfEmpty(0)];
        var (from, to) = (Math.Min(times.Min(), 0), times.Max());
        return new(
            from,
            to <= from ? from + 1
                : Series.Any(series => series.Joining == Joining.Points) ? to + 0.08 * (to - from)
                : to
        );
    }

    private Interval Upright()
    {
        double[] heights =
        [
            .. Series
                .SelectMany(series =>
                    series.Curve.Estimate.Concat(series.Curve.Lower ?? []).Concat(series.Curve.Upper ?? [])
                )
                .Append(Reference ?? (LogY ? 1 : 0))
                .Where(double.IsFinite)
                .Select(Height),
        ];
        var (low, high) = (heights.Min(), heights.Max());
        if (LogY)
        {
            return new(low - 0.05, high + 0.05);
        }

        var step = RoundStep(high - low > 1e-12 ? (high - low) / 6 : 0.2);
        return new(
            Math.Floor(low / step) * step,
            Math.Max(Math.Ceiling(high / step), Math.Floor(low / step) + 1) * step
        );
    }

    private void Add(Plot plot, Series series, Interval y)
    {
        var (curve, colour, apart) = (
            series.Curve,
            Color.FromHex(series.Colour),
            series.Joining == Joining.Points || series.Curve.Times.Length == 1
        );
        var steps = series.Joining == Joining.Steps && !apart;
        double[] times = steps ? [.. curve.Times.SelectMany(time => new[] { time, time }).Skip(1)] : curve.Times;
        double[] Heights(double[] values) =>
            [
                .. (steps ? values.SelectMany(value => new[] { value, value }).SkipLast(1) : values).Select(value =>
                    Math.Clamp(Height(value), y.From - 10 * (y.To - y.From), y.To + 10 * (y.To - y.From))
                ),
            ];
        if (apart)
        {
            // Even a bar of no length clears an earlier line's dashes, of which Skia would complain on the console at each marker.
            foreach (
                var (time, low, high) in times.Zip(
                    Heights(curve.Lower ?? curve.Estimate),
                    Heights(curve.Upper ?? curve.Estimate)
                )
            )
            {
                var bar = plot.Add.Line(time, low, time, high);
                (bar.LineColor, bar.LineWidth) = (colour, 1.5f);
            }
        }
        else if (curve is { Lower: not null, Upper: not null })
        {
            var band = plot.Add.FillY(times, Heights(curve.Lower), Heights(curve.Upper));
            (band.FillColor, band.LineWidth, band.MarkerSize) = (colour.WithAlpha(0.15), 0, 0);
        }

        var line = plot.Add.Scatter(times, Heights(curve.Estimate), colour);
        (line.LineWidth, line.MarkerSize, line.LegendText) = (
            apart ? 0
            : series.Stroke == Stroke.Dotted ? 1.75f
            : 2.25f,
            apart ? 9 : 0,
            Plain(series.Label, 60)
        );
        line.LinePattern = series.Stroke switch
        {
            Stroke.Dashed => new([8, 5], 0, nameof(Stroke.Dashed)),
            Stroke.Dotted => new([2, 4], 0, nameof(Stroke.Dotted)),
            Stroke.DashDot => new([9, 4, 2, 4], 0, nameof(Stroke.DashDot)),
            _ => LinePattern.Solid,
        };
    }
}
