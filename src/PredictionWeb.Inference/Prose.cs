using System.Globalization;

namespace PredictionWeb.Inference;

/// <summary>Numbers, lists and names as messages spell them, whatever the machine's locale.</summary>
public static class Prose
{
    public static string Number(double value) =>
        value.ToString(Math.Abs(value) is 0 or (>= 0.001 and < 1e12) ? "0.####" : "G4", CultureInfo.InvariantCulture);

    public static string Years(double years) => Count(Math.Abs(years) < 0.01 ? years : Math.Round(years, 2), "year");

    public static string Count(double count, string noun) =>
        (count >= 1000 ? count.ToString("N0", CultureInfo.InvariantCulture) : Number(count))
        + " "
        + noun
        + (count == 1 ? "" : "s");

    /// <summary>"a, b and c", cut short after <paramref name="most"/> items.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 12)
    {
        var all = items.ToList();
        return all.Count > most ? $"{string.Join(", ", all.Take(most))} {conjunction} {all.Count - most} more"
            : all.Count > 1 ? $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}"
            : string.Concat(all);
    }

    /// <summary>A user's text in quotes, shortened and without control characters, which a terminal would obey.</summary>
    public static string Quote(string text) =>
        "'"
        + string.Concat((text.Length > 80 ? text[..80] + "…" : text).Select(c => char.IsControl(c) ? ' ' : c))
        + "'";

    public static string Choices(IEnumerable<string> items) => List(items.Select(Quote), "or", 20);

    public static string Capitalised(string text) =>
        text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A title within a sentence. An abbreviation such as "ER status" keeps its capital.</summary>
    public static string Lower(string title) =>
        title is [var first, var second, ..] && char.IsLower(second)
            ? char.ToLowerInvariant(first) + title[1..]
            : title;

    public static bool SameName(string a, string b) =>
        a.AsSpan().Trim().Equals(b.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>" Did you mean 'x'?" when one of the candidates is a typing slip away; otherwise nothing.</summary>
    public static string Suggestion(string typed, IEnumerable<string> candidates)
    {
        var nearest =
            typed.Length > 100
                ? null
                : candidates
                    .Select(name => (name, distance: EditDistance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
                    .Where(pair => pair.distance <= Math.Max(1, typed.Length / 3))
                    .OrderBy(pair => pair.distance)
                    .Select(pair => pair.name)
                    .FirstOrDefault();
        return nearest is null ? "" : $" Did you mean {Quote(nearest)}?";
    }

    private static int EditDistance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
