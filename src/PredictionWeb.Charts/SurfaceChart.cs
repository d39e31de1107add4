using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using ScottPlot;
using ScottPlot.Colormaps;

namespace PredictionWeb.Charts;

/// <summary>
/// A quantity over time and age: a heat map with labelled contours and a colour bar, faded where no patient was
/// followed.
/// </summary>
public sealed record SurfaceChart : Chart
{
    private const int HeatColumns = 48;
    private const int MostLevels = 7;
    private const int PixelsPerXTick = 70;
    private const int FewestXTicks = 4;
    private const int MostYTicks = 8;
    private const int PixelsBesideMap = 130;
    private const double PixelsPerLabel = 40;

    /// <summary>Beyond this share of the colour scale the map is dark, and contours are white.</summary>
    private const double DarkShare = 0.62;

    private static readonly Color Below = Color.FromHex(Palette.Scenario(0));

    public required Surface Surface { get; init; }

    public required string Colour { get; init; }

    /// <summary>The patient's age.</summary>
    public double? MarkedAge { get; init; }

    /// <summary>A ratio is coloured by its logarithm: white at 1, <see cref="Colour"/> above and blue below.</summary>
    public bool IsRatio { get; init; }

    /// <summary>Where the faded region starts.</summary>
    public FollowUpEdge Edge() => new(Surface, AgeAxis);

    private double LastTime => Surface.Times[^1];

    private double AgeSpan => Surface.Ages[^1] - Surface.Ages[0];

    private double HalfAgeStep => AgeSpan / (Surface.Ages.Length - 1) / 2;

    /// <summary>Each age is the middle of a row of the map.</summary>
    private Interval AgeAxis => new(Surface.Ages[0] - HalfAgeStep, Surface.Ages[^1] + HalfAgeStep);

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        var edge = Edge();
        var levels = Levels(edge);
        var map = AddHeatMap(plot, levels);
        AddColourBar(plot, map, levels);
        AddContours(plot, levels, edge, width);
        FadeBeyondFollowUp(plot, edge);
        foreach (var label in plot.GetPlottables<ScottPlot.Plottables.Text>().ToList())
        {
            plot.MoveToTop(label);
        }

        MarkAge(plot);
        SetAxes(plot, width);
    }

    private static void AddLabel(Plot plot, string text, Coordinates at)
    {
        var label = plot.Add.Text(text, at);
        label.LabelFontColor = Color.FromHex(Palette.Ink);
        label.LabelFontSize = 10.5f;
        label.LabelFontName = ChartFont.Name;
        label.LabelAlignment = Alignment.MiddleCenter;
        label.LabelBackgroundColor = Colors.White.WithAlpha(0.8);
        label.LabelPadding = 1.5f;
        label.LabelBorderRadius = 3;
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

    /// <summary>Round values that span the surface where patients were followed.</summary>
    private double[] Levels(FollowUpEdge edge)
    {
        const double SmallestScale = 1e-6;
        bool IsFollowed(int age, int time) => Times.AtMost(Surface.Times[time], edge.At(Surface.Ages[age]));

        var followed = Surface.Estimate.SelectMany((row, age) => row.Where((_, time) => IsFollowed(age, time)));
        var shades = followed.Select(value => Math.Abs(Shade(value))).Where(double.IsFinite);
        var strongest = shades.Append(SmallestScale).Max();
        if (IsRatio)
        {
            return RatioLevels(strongest);
        }

        var step = RoundStep(strongest / MostLevels);
        return RoundValues(new(0, Math.Ceiling(strongest / step) * step), MostLevels);
    }

    private ScottPlot.Plottables.Heatmap AddHeatMap(Plot plot, double[] levels)
    {
        var colour = Color.FromHex(Colour);
        Color[] ramp = [colour.Lighten(0.96), colour.Lighten(0.45), colour.Darken(0.15)];
        var map = plot.Add.Heatmap(Heat());
        map.Rectangle = new(0, LastTime, AgeAxis.From, AgeAxis.To);
        map.FlipVertically = true;
        map.Smooth = true;
        map.ManualRange = new(Shade(levels[0]), Shade(levels[^1]));
        map.Colormap = new CustomInterpolated(IsRatio ? [Below, Below.Lighten(0.5), .. ramp] : ramp);
        return map;
    }

    private void AddColourBar(Plot plot, ScottPlot.Plottables.Heatmap map, double[] levels)
    {
        string Label(double shade) => Value(IsRatio ? Math.Round(Math.Exp(shade), 6) : shade);

        var bar = plot.Add.ColorBar(map);
        bar.Width = 10;
        bar.Axis.TickGenerator = Ticks(levels.Select(Shade), Label);
        bar.Axis.TickLabelStyle.FontSize = 12;
        bar.Axis.TickLabelStyle.ForeColor = Color.FromHex(Palette.Muted);
        bar.Axis.TickLabelStyle.FontName = ChartFont.Name;
        bar.Axis.FrameLineStyle.Width = 0;
    }

    /// <summary>A heat map needs equal cells, and the surface's last step in time may be shorter.</summary>
    private double[,] Heat()
    {
        var heat = new double[Surface.Ages.Length, HeatColumns];
        for (var column = 0; column < HeatColumns; column++)
        {
            var time = (column + 0.5) * LastTime / HeatColumns;
            var right = Math.Clamp(Times.CountUpTo(Surface.Times, time), 1, Surface.Times.Length - 1);
            var share = (time - Surface.Times[right - 1]) / (Surface.Times[right] - Surface.Times[right - 1]);
            for (var age = 0; age < Surface.Ages.Length; age++)
            {
                var row = Surface.Estimate[age];
                heat[age, column] = Shade((1 - share) * row[right - 1] + share * row[right]);
            }
        }

        return heat;
    }

    private void AddContours(Plot plot, double[] levels, FollowUpEdge edge, int width)
    {
        const int FewestPlacesForLabel = 4;
        var labelWidth = PixelsPerLabel / (width - PixelsBesideMap) * LastTime;
        var labelled = new List<Coordinates>();
        foreach (var level in levels.Skip(1))
        {
            var segments = Contours.Segments(Surface, level).ToList();
            if (segments.Count == 0)
            {
                continue;
            }

            var isOnDark = Math.Abs(Shade(level)) > DarkShare * Shade(levels[^1]);
            var colour = isOnDark ? Colors.White : Color.FromHex(Palette.Ink);
            var points = segments.SelectMany(segment => new[] { segment.Start, segment.End, Coordinates.NaN });
            var line = plot.Add.ScatterLine(points.ToArray(), colour.WithAlpha(0.5));
            line.LineWidth = 1;

            var starts = segments.ConvertAll(segment => segment.Start);
            var places = starts.FindAll(at => at.X <= edge.At(at.Y) && HasRoomForLabel(at, labelled, labelWidth));
            if (places.Count >= FewestPlacesForLabel)
            {
                var place = places[places.Count / 3];
                labelled.Add(place);
                AddLabel(plot, Value(level), place);
            }
        }
    }

    private bool HasRoomForLabel(Coordinates at, List<Coordinates> labelled, double labelWidth)
    {
        var ageMargin = 0.05 * AgeSpan;
        var labelHeight = 0.085 * AgeSpan;
        bool Overlaps(Coordinates other) =>
            Math.Abs(other.X - at.X) < labelWidth && Math.Abs(other.Y - at.Y) < labelHeight;

        var isClearOfSides = at.X > 0.08 * LastTime && at.X < 0.92 * LastTime;
        var isClearOfTopAndBottom = at.Y > Surface.Ages[0] + ageMargin && at.Y < Surface.Ages[^1] - ageMargin;
        var isClearOfMarkedAge = MarkedAge is not { } markedAge || Math.Abs(at.Y - markedAge) > ageMargin;
        return isClearOfSides && isClearOfTopAndBottom && isClearOfMarkedAge && !labelled.Exists(Overlaps);
    }

    private void FadeBeyondFollowUp(Plot plot, FollowUpEdge edge)
    {
        var outline = edge.Times.Zip(edge.Ages, (time, age) => new Coordinates(time, age)).ToList();
        outline.Add(new(LastTime, AgeAxis.To));
        outline.Add(new(LastTime, AgeAxis.From));
        var faded = plot.Add.Polygon([.. outline]);
        faded.FillColor = Color.FromHex(Palette.Faded).WithAlpha(0.93);
        faded.LineWidth = 0;
    }

    private void MarkAge(Plot plot)
    {
        if (MarkedAge is { } age && age >= AgeAxis.From && age <= AgeAxis.To)
        {
            plot.Add.HorizontalLine(age, 4.5f, Colors.White);
            plot.Add.HorizontalLine(age, 2, Color.FromHex(Palette.Ink));
        }
    }

    private void SetAxes(Plot plot, int width)
    {
        var mostXTicks = Math.Max(width / PixelsPerXTick, FewestXTicks);
        plot.HideGrid();
        plot.Axes.SetLimits(0, LastTime, AgeAxis.From, AgeAxis.To);
        plot.Axes.Top.MinimumSize = Math.Max(plot.Axes.Top.MinimumSize, 10);
        plot.Axes.Bottom.TickGenerator = Ticks(RoundValues(new(0, LastTime), mostXTicks), Prose.Number);
        plot.Axes.Left.TickGenerator = Ticks(RoundValues(AgeAxis, MostYTicks), Prose.Number);
    }
}
