using System.Text.RegularExpressions;
using PredictionWeb.Inference;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace PredictionWeb.Charts;

/// <summary>A figure drawn for a page. <c>Area</c> is the plotting area in its pixels, and <c>X</c> and <c>Y</c> are the values at that area's edges.</summary>
public sealed record Drawing(string Svg, int Width, int Height, PlotArea Area, Interval X, Interval Y);

public sealed record PlotArea(float Left, float Top, float Right, float Bottom);

/// <summary>What all figures share: one style, and the ways to draw it.</summary>
public abstract partial record Chart
{
    private const int FileWidth = 760;
    private const int FileHeight = 500;

    public required string Title { get; init; }

    public required string XLabel { get; init; }

    public required string YLabel { get; init; }

    /// <summary>A line under the title of a saved figure, such as the calculator's name and version.</summary>
    public string? Source { get; init; }

    /// <summary>Whether the values are probabilities, to be shown as percentages.</summary>
    public bool Percent { get; init; }

    /// <summary>For a page, which sets the title and the legend in its own text. <paramref name="id"/> must be unique on the page.</summary>
    public Drawing Draw(string id, int width, int height)
    {
        using var plot = Build(width, standalone: false);
        var svg = Scalable(plot.GetSvgXml(width, height), width, height, id);
        var (area, limits) = (plot.LastRender.DataRect, plot.Axes.GetLimits());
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
        return Scalable(plot.GetSvgXml(FileWidth, FileHeight), FileWidth, FileHeight, "figure");
    }

    public byte[] Png()
    {
        using var plot = Build(FileWidth, standalone: true);
        plot.ScaleFactor = 2;
        return plot.GetImageBytes(2 * FileWidth, 2 * FileHeight, ImageFormat.Png);
    }

    /// <summary>Text on one line, without the control characters that XML forbids.</summary>
    protected static string Plain(string text, int most = 100) =>
        string.Concat(
            (text.Length > most ? text[..(most - 1)] + "…" : text).Select(c =>
                char.IsControl(c) || char.IsSurrogate(c) || c > '\uFFFD' ? ' ' : c
            )
        );

    protected static NumericManual Ticks(IEnumerable<double> positions, Func<double, string> label) =>
        new([.. positions.Select(at => Tick.Major(at, label(at)))]);

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, at most about <paramref name="most"/> of them.</summary>
    protected static double[] RoundValues(Interval range, int most)
    {
        var step = RoundStep((range.To - range.From) / most);
        var first = Math.Ceiling(range.From / step - 1e-9);
        return
        [
            .. Enumerable
                .Range(0, (int)(Math.Floor(range.To / step + 1e-9) - first) + 1)
                .Select(i => (first + i) * step + 0),
        ];
    }

    protected static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (
                Times.AtMost(least, power) ? 1
                : Times.AtMost(least, 2 * power) ? 2
                : Times.AtMost(least, 5 * power) ? 5
                : 10
            );
    }

    protected string Value(double value) => Percent ? Prose.Number(100 * value) + "%" : Prose.Number(value);

    protected abstract void AddTo(Plot plot, int width, bool standalone);

    /// <summary>Skia writes no viewBox, names only the embedded font, and gives every figure the same ids.</summary>
    private static string Scalable(string svg, int width, int height, string id) =>
        Tag()
            .Replace(svg[svg.IndexOf("<svg", StringComparison.Ordinal)..], tag =>
                tag.Value.StartsWith("<svg", StringComparison.Ordinal)
                    ? tag.Value.Insert(4, $" viewBox=\"0 0 {width} {height}\"")
                    : FontFamily()
                        .Replace(Reference().Replace(tag.Value, $"$0{id}-"), "font-family=\"Inter, Arial, sans-serif\"")
            );

    [GeneratedRegex("<[a-zA-Z][^>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex(" id=\"|url\\(#|href=\"#")]
    private static partial Regex Reference();

    [GeneratedRegex("font-family=\"[^\"]*\"")]
    private static partial Regex FontFamily();

    private Plot Build(int width, bool standalone)
    {
        var font = ChartFont.Name;
        var plot = new Plot();
        plot.Axes.Color(Color.FromHex(Palette.Muted));
        plot.Grid.MajorLineColor = Color.FromHex(Palette.Rule);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        foreach (var (axis, label) in new (IAxis, string)[] { (plot.Axes.Bottom, XLabel), (plot.Axes.Left, YLabel) })
        {
            (axis.Label.Text, axis.Label.Bold, axis.Label.FontSize, axis.Label.FontName) = (
                Plain(label, 64),
                false,
                13,
                font
            );
            (axis.TickLabelStyle.FontSize, axis.TickLabelStyle.FontName) = (12, font);
        }

        plot.Axes.Left.Label.OffsetX = -5;
        if (standalone)
        {
            var title = plot.Axes.Title.Label;
            (title.Text, title.FontSize, title.ForeColor, title.FontName) = (
                Plain(Title, 84),
                15,
                Color.FromHex(Palette.Ink),
                font
            );
            (plot.Axes.Right.MinimumSize, plot.Axes.Left.Label.OffsetX, plot.Axes.Left.MinimumSize) = (20, 6, 76);
        }

        if (standalone && Source is not null)
        {
            var source = plot.Axes.Top.Label;
            (source.Text, source.Bold, source.FontSize, source.FontName) = (Plain(Source, 125), false, 11, font);
            (source.OffsetY, plot.Axes.Top.MinimumSize) = (14, 26);
        }

        AddTo(plot, width, standalone);
        return plot;
    }
}
