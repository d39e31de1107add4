using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using ScottPlot;
using ScottPlot.Colormaps;

namespace PredictionWeb.Charts;

/// <summary>A quantity over time and age: a heat map with labelled contours and a colour bar, faded where no patient was followed.</summary>
public sealed record SurfaceChart : Chart
{
    private const int HeatColumns = 48;

    private static readonly Color Below = Color.FromHex(Palette.Scenario(0));

    public required Surface Surface { get; init; }

    public required string Colour { get; init; }

    /// <summary>The patient's age.</summary>
    public double? MarkedAge { get; init; }

    /// <summary>A ratio is coloured by its logarithm: white at 1, <see cref="Colour"/> above and blue below.</summary>
    public bool IsRatio { get; init; }

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        var (ages, end) = (new Interval(Surface.Ages[0], Surface.Ages[^1]), Surface.Times[^1]);
        var most = Surface
            .Estimate.SelectMany(
                (row, age) => row.Where((_, time) => Times.AtMost(Surface.Times[time], Surface.Reached[age]))
            )
            .Select(value => Math.Abs(Shade(value)))
            .Where(double.IsFinite)
            .Append(1e-6)
            .Max();
        var levels = IsRatio
            ? RatioLevels(most)
            : RoundValues(new(0, Math.Ceiling(most / RoundStep(most / 7)) * RoundStep(most / 7)), 7);
        var (scale, colour) = (new Interval(Shade(levels[0]), Shade(levels[^1])), Color.FromHex(Colour));

        var map = plot.Add.Heatmap(Heat(end));
        var half = (ages.To - ages.From) / (Surface.Ages.Length - 1) / 2;
        (map.Rectangle, map.FlipVertically, map.Smooth) = (new(0, end, ages.From - half, ages.To + half), true, true);
        Color[] ramp = [colour.Lighten(0.96), colour.Lighten(0.45), colour.Darken(0.15)];
        (map.ManualRange, map.Colormap) = (
            new(scale.From, scale.To),
            new CustomInterpolated(IsRatio ? [Below, Below.Lighten(0.5), .. ramp] : ramp)
        );
        var bar = plot.Add.ColorBar(map);
        (bar.Width, bar.Axis.TickGenerator) = (
            10,
            Ticks(levels.Select(Shade), shade => Value(IsRatio ? Math.Round(Math.Exp(shade), 6) : shade))
        );
        (bar.Axis.TickLabelStyle.FontSize, bar.Axis.TickLabelStyle.ForeColor, bar.Axis.TickLabelStyle.FontName) = (
            12,
            Color.FromHex(Palette.Muted),
            ChartFont.Name
        );
        bar.Axis.FrameLineStyle.Width = 0;

        var labelled = new List<Coordinates>();
        foreach (var level in levels.Skip(1))
        {
            AddContour(
                plot,
                level,
                Math.Abs(Shade(level)) > 0.62 * scale.To ? Colors.White : Color.FromHex(Palette.Ink),
                labelled,
                40.0 / (width - 130)
            );
        }

        Fade(plot, half, end);
        plot.GetPlottables<ScottPlot.Plottables.Text>().ToList().ForEach(plot.MoveToTop);
        if (MarkedAge is { } own && own >= ages.From - half && own <= ages.To + half)
        {
            plot.Add.HorizontalLine(own, 4.5f, Colors.White);
            plot.Add.HorizontalLine(own, 2, Color.FromHex(Palette.Ink));
        }

        plot.HideGrid();
        plot.Axes.SetLimits(0, end, ages.From - half, ages.To + half);
        plot.Axes.Top.MinimumSize = Math.Max(plot.Axes.Top.MinimumSize, 10);
        plot.Axes.Bottom.TickGenerator = Ticks(RoundValues(new(0, end), Math.Max(width / 70, 4)), Prose.Number);
        plot.Axes.Left.TickGenerator = Ticks(RoundValues(new(ages.From - half, ages.To + half), 8), Prose.Number);
    }

    /// <summary>Round ratios on both sides of 1, out to a logarithm of at least <paramref name="most"/>.</summary>
    private static double[] RatioLevels(double most)
    {
        double[][] ladders =
        [
            [1.25],
            [1.25, 2],
            [2, 4],
            [2, 5, 10],
        ];
        var above = Array.Find(ladders, ladder => Math.Log(ladder[^1]) >= most) ?? [2, 10, 100];
        return [.. above.Reverse().Select(ratio => 1 / ratio), 1, .. above];
    }

    private double Shade(double value) => IsRatio ? Math.Log(value) : value;

    /// <summary>A heat map needs equal cells, and the surface's last step in time may be shorter.</summary>
    private double[,] Heat(double end)
    {
        var heat = new double[Surface.Ages.Length, HeatColumns];
        for (var column = 0; column < HeatColumns; column++)
        {
            var time = (column + 0.5) * end / HeatColumns;
            var right = Math.Clamp(Times.CountUpTo(Surface.Times, time), 1, Surface.Times.Length - 1);
            var share = (time - Surface.Times[right - 1]) / (Surface.Times[right] - Surface.Times[right - 1]);
            for (var age = 0; age < Surface.Ages.Length; age++)
            {
                heat[age, column] = Shade(
                    (1 - share) * Surface.Estimate[age][right - 1] + share * Surface.Estimate[age][right]
                );
            }
        }

        return heat;
    }

    /// <summary>The label goes where patients were followed, clear of the edges, the marked age and the <paramref name="labelled"/> points.</summary>
    private void AddContour(Plot plot, double level, Color colour, List<Coordinates> labelled, double labelWidth)
    {
        var segments = Contours.Segments(Surface, level).ToList();
        if (segments.Count == 0)
        {
            return;
        }

        var line = plot.Add.ScatterLine(
            segments.SelectMany(segment => new[] { segment.Start, segment.End, Coordinates.NaN }).ToArray(),
            colour.WithAlpha(0.5)
        );
        line.LineWidth = 1;
        var (width, height) = (Surface.Times[^1], Surface.Ages[^1] - Surface.Ages[0]);
        var clear = segments
            .Select(segment => segment.Start)
            .Where(at =>
                at.X > 0.08 * width
                && at.X < 0.92 * width
                && at.Y > Surface.Ages[0] + 0.05 * height
                && at.Y < Surface.Ages[^1] - 0.05 * height
                && (MarkedAge is not { } own || Math.Abs(at.Y - own) > 0.05 * height)
                && at.X <= Surface.Reached[Math.Max(Times.CountUpTo(Surface.Ages, at.Y) - 1, 0)]
                && !labelled.Exists(other =>
                    Math.Abs(other.X - at.X) < labelWidth * width && Math.Abs(other.Y - at.Y) < 0.085 * height
                )
            )
            .ToList();
        if (clear.Count > 3)
        {
            labelled.Add(clear[clear.Count / 3]);
            var label = plot.Add.Text(Value(level), labelled[^1]);
            (label.LabelFontColor, label.LabelFontSize, label.LabelFontName, label.LabelAlignment) = (
                Color.FromHex(Palette.Ink),
                10.5f,
                ChartFont.Name,
                Alignment.MiddleCenter
            );
            (label.LabelBackgroundColor, label.LabelPadding, label.LabelBorderRadius) = (
                Colors.White.WithAlpha(0.8),
                1.5f,
                3
            );
        }
    }

    private void Fade(Plot plot, double half, double end)
    {
        var edge = Surface
            .Ages.Zip(Surface.Reached)
            .SelectMany(row =>
                new Coordinates[]
                {
                    new(Math.Min(row.Second, end), row.First - half),
                    new(Math.Min(row.Second, end), row.First + half),
                }
            );
        var veil = plot.Add.Polygon([
            .. edge,
            new Coordinates(end, Surface.Ages[^1] + half),
            new Coordinates(end, Surface.Ages[0] - half),
        ]);
        (veil.FillColor, veil.LineWidth) = (Color.FromHex(Palette.Faded).WithAlpha(0.85), 0);
    }
}
