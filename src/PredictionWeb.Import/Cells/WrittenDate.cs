using System.Globalization;
using System.Text.RegularExpressions;

namespace PredictionWeb.Import;

/// <summary>
/// What one cell can mean as a day number, before other cells are consulted. A time of day is dropped.
/// </summary>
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
    private const int ShortestDate = 6;
    private const int LongestDate = 64;
    private const int NoMonth = 0;
    private const int FirstYear = 1900;
    private const int YearLimit = 2200;
    private const int BuddhistOffset = 543;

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

    /// <summary>The year is of the Buddhist era, as in Thailand, where 2543 is the year 2000.</summary>
    public bool IsBuddhist { get; private init; }

    /// <summary>Only month and year are written, and the day stands in for any of that month.</summary>
    public bool LacksDay { get; init; }

    /// <summary>The cell is like "1021992", which is "01021992" once a spreadsheet has made it a number.</summary>
    public bool LacksLeadingZero { get; private init; }

    /// <summary>Reads a full date that cannot be taken for an ordinary number, and "19920227".</summary>
    public static WrittenDate Read(string cell)
    {
        if (cell.Length is < ShortestDate or > LongestDate)
        {
            return default;
        }

        var date = cell.Contains(':') ? TimeOfDay().Replace(cell, "") : cell;
        var isCompactIso = date.Length == "yyyyMMdd".Length && IsDigits(date);
        if (isCompactIso)
        {
            return Certain(date[..4], Number(date[4..6]), date[6..]);
        }

        var match = ThreeParts().Match(date);
        return match.Success ? FromParts(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value) : default;
    }

    /// <summary>Reads "27021992" and "02271992". No such date is also one with the year first.</summary>
    public static WrittenDate ReadDigits(string cell)
    {
        const int Length = 8;
        var lacksLeadingZero = cell.Length == Length - 1;
        if ((cell.Length != Length && !lacksLeadingZero) || !IsDigits(cell))
        {
            return default;
        }

        var digits = cell.PadLeft(Length, '0');
        return InEitherOrder(digits[..2], digits[2..4], digits[4..]) with { LacksLeadingZero = lacksLeadingZero };
    }

    /// <param name="month">A number or a name.</param>
    public static WrittenDate Of(string year, string month, string day) =>
        Certain(year, IsDigits(month) ? Number(month) : Month(month), day);

    private static WrittenDate FromParts(string first, string second, string third)
    {
        var startsWithYear = first.Length == 4 && IsDigits(first);
        if (startsWithYear)
        {
            return Of(year: first, month: second, day: third);
        }

        if (!IsDigits(first))
        {
            return Of(year: third, month: first, day: second);
        }

        return IsDigits(second) ? InEitherOrder(first, second, third) : Of(year: third, month: second, day: first);
    }

    private static WrittenDate InEitherOrder(string first, string second, string year) =>
        new(
            DayFirst: Day(year, Number(second), first),
            MonthFirst: Day(year, Number(first), second),
            NeedsOrder: true,
            MayBeYearFirst: year.Length == 2 && Day(first, Number(second), year) is not null
        )
        {
            IsBuddhist = IsBuddhistYear(year),
        };

    private static WrittenDate Certain(string year, int month, string day)
    {
        var dayNumber = Day(year, month, day);
        return new(dayNumber, dayNumber) { IsBuddhist = IsBuddhistYear(year) };
    }

    private static bool IsBuddhistYear(string year) => Number(year) - BuddhistOffset is >= FirstYear and < YearLimit;

    private static bool IsDigits(string text) => !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    /// <summary>The one month that has a name starting with the word.</summary>
    private static int Month(string word)
    {
        bool StartsWithWord(string name) => name.StartsWith(word, StringComparison.OrdinalIgnoreCase);

        var months = Enumerable.Range(1, 12).Where(month => MonthNames[month - 1].Any(StartsWithWord)).ToList();
        return months.Count == 1 ? months[0] : NoMonth;
    }

    private static int? Day(string yearText, int month, string dayText)
    {
        var year = Number(yearText);
        var day = Number(dayText);
        if (yearText.Length == 2)
        {
            // Follow-up lies in the past.
            var century = 2000 + year <= DateTime.UtcNow.Year ? 2000 : 1900;
            year += century;
        }
        else if (IsBuddhistYear(yearText))
        {
            year -= BuddhistOffset;
        }

        // Databases and spreadsheets write 1900-01-01 and 9999-12-31 for "no date".
        var isPlaceholder = year == FirstYear && month == 1 && day == 1;
        var isPlausible = year is >= FirstYear and < YearLimit && !isPlaceholder;
        if (!isPlausible || month is < 1 or > 12)
        {
            return null;
        }

        var exists = day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day).DayNumber : null;
    }

    [GeneratedRegex(
        @"(?:T|,?\s+|(?<=[a-z]{3}[0-9]{2,4}):)" // What separates it from the date
            + @"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?\s*(?:[ap]m)?" // The time
            + @"\s*(?:Z|UTC|GMT|CES?T)?(?:[+-][0-9]{2}(?::?[0-9]{2})?)?$", // The time zone
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?" // A weekday
            + @"(?>([0-9]{1,4}|\p{L}{3,}))(?:st|nd|rd|th)?[-/.,\s年]*" // The first part
            + @"(?<![0-9](?=[0-9]))(?>([0-9]{1,2}|\p{L}{3,}))(?:st|nd|rd|th)?[-/.,\s月]*" // The second
            + @"(?<![0-9])([0-9]{1,4})[.日]?$", // The third
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ThreeParts();
}
