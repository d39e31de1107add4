using System.Globalization;
using System.Text.RegularExpressions;

namespace PredictionWeb.Import;

/// <summary>What one cell can mean as a day number, before other cells are consulted. A time of day is dropped.</summary>
/// <param name="DayFirst">The day if days stand before months; null if they cannot.</param>
/// <param name="MonthFirst">The day if months stand before days; null if they cannot.</param>
/// <param name="NeedsOrder">The month is a number, and a four-digit year does not lead.</param>
/// <param name="MayBeYearFirst">The cell is like "12-03-07", which is also a year, month and day.</param>
public readonly partial record struct WrittenDate(
    int? DayFirst,
    int? MonthFirst,
    bool NeedsOrder = false,
    bool MayBeYearFirst = false
)
{
    private const int LongestDate = 64;

    // English, German, French, Spanish, Italian, Portuguese and Dutch.
    private static readonly string[][] MonthNames =
    [
        .. new[]
        {
            "january januar jänner janvier enero gennaio janeiro januari",
            "february februar février fevrier febrero febbraio fevereiro februari",
            "march märz mrz mars marzo março maart mrt",
            "april avril abril aprile",
            "may mai mayo maggio maio mei",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august août aout agosto augustus",
            "september septembre septiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember décembre diciembre dicembre dezembro",
        }.Select(names => names.Split(' ')),
    ];

    public bool IsDate => DayFirst is not null || MonthFirst is not null;

    public static WrittenDate Read(string cell)
    {
        if (cell.Length is < 6 or > LongestDate)
        {
            return default;
        }

        var date = cell.Contains(':') ? TimeOfDay().Replace(cell, "") : cell;
        if (date.Length == 8 && IsDigits(date))
        {
            return Certain(Day(date[..4], Number(date[4..6]), date[6..]));
        }

        var parts = ThreeParts().Match(date).Groups;
        var (first, second, third) = (parts[1].Value, parts[2].Value, parts[3].Value);
        return !parts[0].Success ? default
            : first.Length == 4 && IsDigits(first)
                ? Certain(Day(first, IsDigits(second) ? Number(second) : Month(second), third))
            : !IsDigits(first) ? Certain(Day(third, Month(first), second))
            : !IsDigits(second) ? Certain(Day(third, Month(second), first))
            : new(
                Day(third, Number(second), first),
                Day(third, Number(first), second),
                NeedsOrder: true,
                MayBeYearFirst: third.Length == 2 && Day(first, Number(second), third) is not null
            );
    }

    private static WrittenDate Certain(int? day) => new(day, day);

    private static bool IsDigits(string text) => !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static int Month(string word) =>
        Enumerable
            .Range(1, 12)
            .Where(month =>
                MonthNames[month - 1].Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase))
            )
            .ToList()
            is [var only]
            ? only
            : 0;

    private static int? Day(string yearText, int month, string dayText)
    {
        var (year, day) = (Number(yearText), Number(dayText));
        if (yearText.Length == 2)
        {
            // Follow-up lies in the past.
            year += 2000 + year <= DateTime.UtcNow.Year ? 2000 : 1900;
        }

        // Databases and spreadsheets write 1900-01-01 and 9999-12-31 for "no date".
        var isPlausible = year is > 1900 and < 2200 || (year == 1900 && (month, day) != (1, 1));
        return isPlausible && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;
    }

    [GeneratedRegex(
        @"(?:T|,?\s+|(?<=[a-z]{3}[0-9]{2,4}):)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|GMT|CES?T)?(?:[+-][0-9]{2}(?::?[0-9]{2})?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?(?>([0-9]{1,4}|\p{L}{3,}))(?:st|nd|rd|th)?[-/.,\s年]*(?<![0-9](?=[0-9]))(?>([0-9]{1,2}|\p{L}{3,}))(?:st|nd|rd|th)?[-/.,\s月]*(?<![0-9])([0-9]{1,4})[.日]?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ThreeParts();
}
