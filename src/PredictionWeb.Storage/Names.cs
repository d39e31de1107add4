namespace PredictionWeb.Storage;

/// <summary>What may be stored as a name or an id.</summary>
internal static class Names
{
    private const int Longest = 100;

    public static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>A calculator's name stands in routes and file names, and is kept in lower case.</summary>
    public static string OfCalculator(string name) =>
        name.Length is > 0 and <= Longest
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
            ? name.ToLowerInvariant()
            : throw new RefusalException(
                $"{Prose.Quote(name)} cannot be a calculator's name, which is part of its address. "
                    + $"Use up to {Longest} letters, digits and hyphens, as in 'breast-2025'.",
                "calculator"
            );

    /// <summary>Text on one line and of bounded length. PostgreSQL cannot store a NUL.</summary>
    public static string Line(string text, int longest = 200) =>
        string.Concat(
                text.EnumerateRunes()
                    .Take(longest)
                    .Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString())
            )
            .Trim();
}
