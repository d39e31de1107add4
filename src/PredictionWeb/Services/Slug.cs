namespace PredictionWeb.Services;

internal static class Slug
{
    private const int MaxLength = 100;

    /// <summary>Lower-case ASCII words joined by hyphens, safe in a route, a header and a file name.</summary>
    public static string Of(string text, string fallback = "untitled")
    {
        var characters = text.Take(MaxLength)
            .Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' ');
        var words = string.Concat(characters).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 0 ? string.Join('-', words) : fallback;
    }
}
