using PredictionWeb.Inference;
using ScottPlot;

namespace PredictionWeb.Charts;

public sealed record Ratio(double Estimate, double Lower, double Upper);

/// <summary>One analysis's ratio for each row of a forest plot; null where it has none.</summary>
public sealed record ForestSeries(string Label, string Colour, Ratio?[] Ratios);

/// <summary>Ratios with their intervals on a logarithmic axis, with the first row at the top.</summary>
public sealed record ForestChart : Chart
{
    /// <summary>Intervals are cut off at this ratio and at its inverse.</summary>
    private const double LargestRatio = 100;

    private const double LogMargin = 0.05;
    private const int PixelsPerLetter = 18;

    /// <summary>The distance between a row's series, where a row has a height of 1.</summary>
    private const double SeriesSpacing = 0.28;

    public required IReadOnlyList<string> Rows { get; init; }

    public required IReadOnlyList<ForestSeries> Series { get; init; }

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        plot.Add.VerticalLine(0, 1, Color.FromHex(Palette.Muted));
        foreach (var (index, series) in Series.Index())
        {
            AddSeries(plot, series, index);
        }

        var ratios = Series.SelectMany(series => series.Ratios).OfType<Ratio>();
        double[] limits = [0, .. ratios.SelectMany(ratio => new[] { Position(ratio.Lower), Position(ratio.Upper) })];
        var x = new Interval(limits.Min() - LogMargin, limits.Max() + LogMargin);
        plot.Axes.SetLimits(x.From, x.To, 0.5 - Rows.Count, 0.5);
        plot.Axes.Bottom.TickGenerator = Ticks(TickPositions(x), at => Value(Math.Pow(10, at)));
        var heights = Rows.Select((_, row) => (double)-row);
        plot.Axes.Left.TickGenerator = Ticks(heights, height =>
            Plain(Rows[(int)-height], most: width / PixelsPerLetter)
        );
        plot.Axes.Right.MinimumSize = 20;
        plot.Legend.IsVisible = false;
        if (standalone)
        {
            LineChart.ShowLegend(plot);
        }
    }

    private static double Position(double ratio) => Math.Log10(Math.Clamp(ratio, 1 / LargestRatio, LargestRatio));

    /// <summary>A horizontal axis has room for more labels than a vertical one.</summary>
    private static IEnumerable<double> TickPositions(Interval logs)
    {
        double[] usual = [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 20];
        var suitsUsualTicks = logs.To - logs.From is > 0.45 and < 1.5;
        var ratios = suitsUsualTicks ? usual : LineChart.RoundRatios(logs);
        return ratios.Select(Math.Log10).Where(logs.Contains);
    }

    private void AddSeries(Plot plot, ForestSeries series, int index)
    {
        var colour = Color.FromHex(series.Colour);
        var offset = SeriesSpacing * ((Series.Count - 1) / 2.0 - index);
        var points = new List<Coordinates>();
        foreach (var (row, ratio) in series.Ratios.Index())
        {
            if (ratio is not null)
            {
                var bar = plot.Add.Line(Position(ratio.Lower), offset - row, Position(ratio.Upper), offset - row);
                bar.LineColor = colour;
                bar.LineWidth = 1.5f;
                points.Add(new(Position(ratio.Estimate), offset - row));
            }
        }

        // The shapes differ too, so that colour is not the only cue.
        var markers = plot.Add.ScatterPoints(points, colour);
        markers.MarkerShape = index == 0 ? MarkerShape.FilledCircle : MarkerShape.FilledSquare;
        markers.MarkerSize = 7;
        markers.LegendText = Plain(series.Label);
    }
}
