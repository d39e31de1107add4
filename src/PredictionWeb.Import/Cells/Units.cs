namespace PredictionWeb.Import;

/// <summary>The words that may follow a number. Any other ending is more likely a typing error, as in "6o".</summary>
internal static class Units
{
    // The first spelling is the one reported. Single letters are left out where they are also stages ("3a", "2d") or
    // typing errors.
    private static readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> Spellings = new[]
    {
        "years year year(s) yrs yr y yo jahre jahr ans años anni jaar",
        "months month month(s) mos mo mths monate monat mois meses mesi",
        "weeks week week(s) wks wk wochen semaines",
        "days day day(s) tage tag jours jour días giorni",
        "nodes node",
        "% percent",
        "mm millimetres millimeters",
        "cm centimetres centimeters",
        "kg kilograms",
        "mg",
        "lb lbs",
        "ml",
        "cc",
        "Gy",
        "cGy",
        "mmHg",
        "pack-years",
    }
        .Select(line => line.Split(' '))
        .SelectMany(words => words.Select(word => KeyValuePair.Create(word, words[0])))
        .ToDictionary(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly string[] WordsForAge = ["age", "âge", "alter", "edad"];

    /// <summary>The usual spelling of a unit; null if the word is none.</summary>
    /// <param name="isSetApart">A space comes before the word, so that a single letter may be a unit too.</param>
    public static string? Read(ReadOnlySpan<char> word, bool isSetApart)
    {
        if (Spellings.TryGetValue(word.TrimEnd('.'), out var unit))
        {
            return unit;
        }

        if (!isSetApart)
        {
            return null;
        }

        if (word is "d")
        {
            return "days";
        }

        var isUnit = word is "m" or "g" or "l" or "h" || IsRatio(word);
        return isUnit ? word.ToString().ToLowerInvariant() : null;
    }

    /// <summary>Whether a column's name states the unit, so that its bare numbers are in that unit too.</summary>
    public static bool IsImpliedBy(string columnName, string unit)
    {
        var letters = CellText.Key(columnName).Select(letter => char.IsLetter(letter) || letter == '%' ? letter : ' ');
        var words = string.Concat(letters).Split(' ');
        var stated = words.Select(word => Read(word, isSetApart: false)).OfType<string>().ToList();
        return stated.Count > 0 ? stated.Contains(unit) : unit == "years" && words.Intersect(WordsForAge).Any();
    }

    /// <summary>A unit such as "ng/ml".</summary>
    private static bool IsRatio(ReadOnlySpan<char> word) =>
        word.Length is >= 3 and <= 16
        && char.IsLetter(word[0])
        && word.Contains('/')
        && !word.Contains(' ')
        && !MissingValues.IsMissing(word);
}
