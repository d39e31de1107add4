using ScottPlot;
using SkiaSharp;

namespace PredictionWeb.Charts;

/// <summary>The embedded font. Without it, text vanishes silently on a machine that has no fonts.</summary>
public sealed class ChartFont : IFontResolver
{
    private static readonly SKTypeface Regular = Load("Inter-Regular.otf");
    private static readonly SKTypeface Bold = Load("Inter-SemiBold.otf");

    /// <summary>Reading the name installs the font.</summary>
    public static string Name { get; } = Install();

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => bold ? Bold : Regular;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        weight > FontWeight.Normal ? Bold : Regular;

    private static string Install()
    {
        Fonts.FontResolvers.Insert(0, new ChartFont());
        Fonts.Default = "Inter";
        return Fonts.Default;
    }

    private static SKTypeface Load(string file)
    {
        using var stream = typeof(ChartFont).Assembly.GetManifestResourceStream(file)!;
        return SKTypeface.FromData(SKData.Create(stream));
    }
}
