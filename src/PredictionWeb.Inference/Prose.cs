using System.Globalization;

namespace PredictionWeb.Inference;

/// <summary>Numbers, lists and names as messages spell them, whatever the machine's locale.</summary>
public static class Prose
{
    private const int MaxQuotedLength = 80;
    private const int MaxChoices = 20;
    private const int MaxSuggestedLength = 100;
    private const int LettersPerTypingError = 3;

    public static string Number(double value)
    {
        var needsNoExponent = Math.Abs(value) is 0 or (>= 0.001 and < 1e12);
        return value.ToString(needsNoExponent ? "0.####" : "G4", CultureInfo.InvariantCulture);
    }

    public static string Years(double years)
    {
        var isUnderOneHundredth = Math.Abs(years) < 0.01;
        return Count(isUnderOneHundredth ? years : Math.Round(years, 2), "year");
    }

    public static string Count(double count, string noun)
    {
        var hasThousands = count >= 1000;
        var number = hasThousands ? count.ToString("N0", CultureInfo.InvariantCulture) : Number(count);
        return count == 1 ? $"{number} {noun}" : $"{number} {noun}s";
    }

    /// <summary>"a, b and c", cut short after <paramref name="most"/> items.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 12)
    {
        var all = items.ToList();
        if (all.Count > most)
        {
            return $"{string.Join(", ", all.Take(most))} {conjunction} {all.Count - most} more";
        }

        return all.Count > 1 ? $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}" : string.Concat(all);
    }

    /// <summary>
    /// A user's text in quotes, shortened and without control characters, which a terminal would obey.
    /// </summary>
    public static string Quote(string text)
    {
        var printable = string.Concat(Shortened(text).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return $"'{printable}'";
    }

    public static string Choices(IEnumerable<string> items) => List(items.Select(Quote), "or", MaxChoices);

    public static string Capitalised(string text) =>
        text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A title within a sentence. An abbreviation such as "ER status" keeps its capital.</summary>
    public static string Lower(string title)
    {
        var startsWithWord = title.Length > 1 && char.IsLower(title[1]);
        return startsWithWord ? char.ToLowerInvariant(title[0]) + title[1..] : title;
    }

    public static bool SameName(string a, string b) =>
        a.AsSpan().Trim().Equals(b.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// " Did you mean 'x'?" when one of the candidates differs only by a typing error; otherwise nothing.
    /// </summary>
    public static string Suggestion(string typed, IEnumerable<string> candidates)
    {
        if (typed.Length > MaxSuggestedLength)
        {
            return "";
        }

        var maxDistance = Math.Max(1, typed.Length / LettersPerTypingError);
        int DistanceTo(string name) => EditDistance(typed.ToUpperInvariant(), name.ToUpperInvariant());
        var nearest = candidates.Where(name => DistanceTo(name) <= maxDistance).MinBy(DistanceTo);
        return nearest is null ? "" : $" Did you mean {Quote(nearest)}?";
    }

    private static string Shortened(string text)
    {
        if (text.Length <= MaxQuotedLength)
        {
            return text;
        }

        var splitsCharacter = char.IsHighSurrogate(text[MaxQuotedLength - 1]);
        var length = splitsCharacter ? MaxQuotedLength - 1 : MaxQuotedLength;
        return text[..length] + "…";
    }

    private static int EditDistance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0];
            row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var byInsertionOrDeletion = Math.Min(row[j], row[j - 1]) + 1;
                var bySubstitution = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(byInsertionOrDeletion, bySubstitution);
            }
        }

        return row[^1];
    }
}
