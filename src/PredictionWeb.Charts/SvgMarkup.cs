using System.Text.RegularExpressions;

namespace PredictionWeb.Charts;

/// <summary>Prepares Skia's SVG for a page.</summary>
internal static partial class SvgMarkup
{
    private const string Root = "<svg";
    private const string FontWithFallbacks = "font-family=\"Inter, Arial, sans-serif\"";

    /// <summary>Skia writes no viewBox, names only the embedded font, and gives every figure the same ids.</summary>
    public static string Scalable(string svg, int width, int height, string id)
    {
        string Rewrite(Match tag)
        {
            if (tag.Value.StartsWith(Root, StringComparison.Ordinal))
            {
                return tag.Value.Insert(Root.Length, $" viewBox=\"0 0 {width} {height}\"");
            }

            var withUniqueIds = StartOfId().Replace(tag.Value, $"$0{id}-");
            return FontFamily().Replace(withUniqueIds, FontWithFallbacks);
        }

        var withoutDeclaration = svg[svg.IndexOf(Root, StringComparison.Ordinal)..];
        return Tag().Replace(withoutDeclaration, Rewrite);
    }

    [GeneratedRegex("<[a-zA-Z][^>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex(" id=\"|url\\(#|href=\"#")]
    private static partial Regex StartOfId();

    [GeneratedRegex("font-family=\"[^\"]*\"")]
    private static partial Regex FontFamily();
}
