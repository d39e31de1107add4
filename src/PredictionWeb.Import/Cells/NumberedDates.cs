using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>Reads dates written as a number of days, seconds or years. Any other cell gives null.</summary>
internal static class NumberedDates
{
    // Smaller numbers are more likely years or lengths of follow-up.
    private const double SmallestDayCount = 3_000;
    private const double DayCountLimit = 80_000;

    private const double SecondsPerDay = 86_400;
    private const double DaysPerYear = 365.25;
    private const int FirstYear = 1900;
    private const int YearLimit = 2200;

    private static readonly DateOnly SpssOrigin = new(1582, 10, 14);
    private static readonly DateOnly YearOrigin = new(1970, 1, 1);

    /// <summary>Days since an origin that depends on the program, so not a day of the calendar.</summary>
    public static double? DayCount(string cell)
    {
        var count = Number(cell);
        return count is >= SmallestDayCount and < DayCountLimit ? Math.Floor(count) : null;
    }

    /// <summary>SPSS counts seconds from the start of the Gregorian calendar.</summary>
    public static double? FromSpssSeconds(string cell)
    {
        var day = SpssOrigin.DayNumber + (Number(cell, NumberStyles.AllowExponent) / SecondsPerDay);
        var isPlausible = day >= FirstDayOf(FirstYear) && day < FirstDayOf(YearLimit);

        // A spreadsheet saves 13166064000 as 1.32E+10, which is another year.
        var isRounded = cell.AsSpan().ContainsAny('e', 'E') && !double.IsInteger(day);
        return isPlausible && !isRounded ? Math.Floor(day) : null;
    }

    public static bool IsSpssMidnight(string cell) => Number(cell, NumberStyles.AllowExponent) % SecondsPerDay == 0;

    /// <summary>Every year has the same length, so that a difference of two decimal years is kept exactly.</summary>
    public static double? FromDecimalYear(string cell)
    {
        var year = Number(cell);
        var isPlausible = year is >= FirstYear and < YearLimit;
        return isPlausible ? YearOrigin.DayNumber + ((year - YearOrigin.Year) * DaysPerYear) : null;
    }

    public static bool HasFraction(string cell) => Number(cell) % 1 > 0;

    /// <summary>Whether a decimal year is also a year and a month, as "1992.02" and "1992.1" are.</summary>
    public static bool MayBeYearAndMonth(string cell)
    {
        var hundredths = Math.Round(Number(cell) % 1 * 100, digits: 6);
        return double.IsInteger(hundredths) && hundredths is >= 1 and <= 12;
    }

    private static int FirstDayOf(int year) => new DateOnly(year, 1, 1).DayNumber;

    private static double Number(string cell, NumberStyles further = NumberStyles.None)
    {
        var styles = NumberStyles.AllowDecimalPoint | further;
        var isNumber = double.TryParse(cell.Replace(',', '.'), styles, CultureInfo.InvariantCulture, out var number);
        return isNumber ? number : double.NaN;
    }
}
