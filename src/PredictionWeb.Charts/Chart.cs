using System.Text;
using PredictionWeb.Inference;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace PredictionWeb.Charts;

/// <summary>
/// A figure drawn for a page. <c>Area</c> is the plotting area in its pixels, and <c>X</c> and <c>Y</c> are the values
/// at that area's edges.
/// </summary>
public sealed record Drawing(string Svg, int Width, int Height, PlotArea Area, Interval X, Interval Y);

public sealed record PlotArea(float Left, float Top, float Right, float Bottom);

/// <summary>What all figures share: one style, and the ways to draw it.</summary>
public abstract record Chart
{
    private const int FileWidth = 760;
    private const int FileHeight = 500;
    private const int PngScale = 2;

    /// <summary>Keeps a tick that rounding has moved just outside its axis.</summary>
    private const double TickTolerance = 1e-9;

    public required string Title { get; init; }

    public required string XLabel { get; init; }

    public required string YLabel { get; init; }

    /// <summary>A line under the title of a saved figure, such as the calculator's name and version.</summary>
    public string? Source { get; init; }

    /// <summary>Whether the values are probabilities, to be shown as percentages.</summary>
    public bool Percent { get; init; }

    /// <summary>
    /// For a page, which sets the title and the legend in its own text. <paramref name="id"/> must be unique on the
    /// page.
    /// </summary>
    public Drawing Draw(string id, int width, int height)
    {
        using var plot = Build(width, standalone: false);

        // The page's background shows through, which may be dark.
        plot.FigureBackground.Color = Colors.Transparent;
        var svg = SvgOf(plot, width, height, id);
        var area = plot.LastRender.DataRect;
        var limits = plot.Axes.GetLimits();
        return new(
            svg,
            width,
            height,
            new(area.Left, area.Top, area.Right, area.Bottom),
            new(limits.Left, limits.Right),
            new(limits.Bottom, limits.Top)
        );
    }

    /// <summary>A file of its own, with title and legend.</summary>
    public string Svg()
    {
        using var plot = Build(FileWidth, standalone: true);
        return SvgOf(plot, FileWidth, FileHeight, "figure");
    }

    public byte[] Png()
    {
        using var plot = Build(FileWidth, standalone: true);
        plot.ScaleFactor = PngScale;
        return plot.GetImageBytes(PngScale * FileWidth, PngScale * FileHeight, ImageFormat.Png);
    }

    /// <summary>Text on one line, without the control characters that XML forbids.</summary>
    protected static string Plain(string text, int most = 100)
    {
        var shortened = text.Length > most ? text[..(most - 1)] + "…" : text;
        return string.Concat(shortened.Select(letter => IsUnprintable(letter) ? ' ' : letter));
    }

    protected static NumericManual Ticks(IEnumerable<double> positions, Func<double, string> label) =>
        new([.. positions.Select(at => Tick.Major(at, label(at)))]);

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, at most about <paramref name="most"/> of them.</summary>
    protected static double[] RoundValues(Interval range, int most)
    {
        var step = RoundStep((range.To - range.From) / most);
        var first = Math.Ceiling(range.From / step - TickTolerance);
        var last = Math.Floor(range.To / step + TickTolerance);
        var count = (int)(last - first) + 1;

        // Adding 0 turns a negative zero into 0.
        return [.. Enumerable.Range(0, count).Select(index => (first + index) * step + 0)];
    }

    /// <summary>The smallest of 1, 2 or 5 times a power of ten that is at least <paramref name="least"/>.</summary>
    protected static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        int[] multiples = [1, 2, 5];
        return power * multiples.FirstOrDefault(multiple => Times.AtMost(least, multiple * power), defaultValue: 10);
    }

    protected static string Percentage(double share) => Prose.Number(100 * share) + "%";

    protected string Value(double value) => Percent ? Percentage(value) : Prose.Number(value);

    protected abstract void AddTo(Plot plot, int width, bool standalone);

    /// <summary>
    /// A plot's first rendering repeats itself until the axes settle, so it must not reach the SVG. ScottPlot's own
    /// <c>GetSvgXml</c> paints it on a bitmap, which takes longer than the SVG itself.
    /// </summary>
    private static string SvgOf(Plot plot, int width, int height, string id)
    {
        using var nowhere = new SKNoDrawCanvas(width, height);
        plot.Render(nowhere, width, height);

        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        using var svg = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(width, height), svg))
        {
            plot.Render(canvas, width, height);
        }

        return SvgMarkup.Scalable(Encoding.UTF8.GetString(svg.ToArray()), width, height, id);
    }

    private static bool IsUnprintable(char letter) =>
        char.IsControl(letter) || char.IsSurrogate(letter) || letter > '\uFFFD';

    private static void LabelAxis(IAxis axis, string label, string font)
    {
        axis.Label.Text = Plain(label, most: 64);
        axis.Label.Bold = false;
        axis.Label.FontSize = 13;
        axis.Label.FontName = font;
        axis.TickLabelStyle.FontSize = 12;
        axis.TickLabelStyle.FontName = font;
    }

    private Plot Build(int width, bool standalone)
    {
        // The font must be installed before the plot is made.
        var font = ChartFont.Name;
        var plot = new Plot();
        plot.Axes.Color(Color.FromHex(Palette.Muted));
        plot.Grid.MajorLineColor = Color.FromHex(Palette.Rule);
        plot.Axes.Top.FrameLineStyle.Width = 0;
        plot.Axes.Right.FrameLineStyle.Width = 0;
        LabelAxis(plot.Axes.Bottom, XLabel, font);
        LabelAxis(plot.Axes.Left, YLabel, font);
        plot.Axes.Left.Label.OffsetX = standalone ? 6 : -5;
        if (standalone)
        {
            plot.Axes.Right.MinimumSize = 20;
            plot.Axes.Left.MinimumSize = 76;
            AddTitle(plot, font);
            AddSource(plot, font);
        }

        AddTo(plot, width, standalone);
        return plot;
    }

    private void AddTitle(Plot plot, string font)
    {
        var title = plot.Axes.Title.Label;
        title.Text = Plain(Title, most: 84);
        title.FontSize = 15;
        title.ForeColor = Color.FromHex(Palette.Ink);
        title.FontName = font;
    }

    private void AddSource(Plot plot, string font)
    {
        if (Source is null)
        {
            return;
        }

        var source = plot.Axes.Top.Label;
        source.Text = Plain(Source, most: 125);
        source.Bold = false;
        source.FontSize = 11;
        source.FontName = font;
        source.OffsetY = 14;
        plot.Axes.Top.MinimumSize = 26;
    }
}
