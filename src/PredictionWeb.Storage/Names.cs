using System.Text;

namespace PredictionWeb.Storage;

/// <summary>What may be stored as a name or an id.</summary>
internal static class Names
{
    private const int Longest = 100;

    public static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>A calculator's name stands in routes and file names, and is kept in lower case.</summary>
    public static string OfCalculator(string name)
    {
        var isValid =
            name.Length is > 0 and <= Longest
            && char.IsAsciiLetterOrDigit(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');
        if (!isValid)
        {
            throw new RefusalException(
                $"{Prose.Quote(name)} cannot be a calculator's name, which is part of its address. "
                    + $"Use up to {Longest} letters, digits and hyphens, as in 'breast-2025'.",
                "calculator"
            );
        }

        return name.ToLowerInvariant();
    }

    /// <summary>Text on one line and of bounded length. PostgreSQL cannot store a NUL.</summary>
    public static string Line(string text, int longest = 200)
    {
        var runes = text.EnumerateRunes().Take(longest);
        return string.Concat(runes.Select(rune => Rune.IsControl(rune) ? " " : rune.ToString())).Trim();
    }
}
