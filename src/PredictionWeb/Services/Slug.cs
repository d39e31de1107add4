namespace PredictionWeb.Services;

internal static class Slug
{
    /// <summary>Lower-case ASCII words joined by hyphens, safe in a route, a header and a file name.</summary>
    public static string Of(string text, string fallback = "untitled")
    {
        var letters = string.Concat(
            text.Take(100).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' ')
        );
        return letters.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, ..] words
            ? string.Join('-', words)
            : fallback;
    }
}
