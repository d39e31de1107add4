using System.Text.RegularExpressions;

namespace PredictionWeb.Import;

/// <summary>Reads a date whose day is withheld or unknown as the middle of its month.</summary>
internal static partial class WrittenMonth
{
    private const string MiddleDay = "15";
    private const int LongestMonth = 24;

    private const string Year = "(?<year>[0-9]{4})";
    private const string TwoDigitMonth = "(?<month>[0-9]{2})";
    private const string MonthName = @"(?<month>\p{L}{3,})";
    private const string Month = @"(?<month>[0-9]{1,2}|\p{L}{3,})";
    private const string Gap = @"[-/.,\s]+";
    private const string UnknownDay = @"(?:00|99|xx|unk?|uk|nk|--|\?\?)";

    /// <summary>Reads "1992-02", "2/1992", "Feb 1992", and a date with a code for its day: "99.02.1992".</summary>
    public static WrittenDate Read(string cell) => cell.Length > LongestMonth ? default : From(Spellings().Match(cell));

    /// <summary>Reads "199202" and "021992". Only a whole column can show that these have no two-digit year.</summary>
    public static WrittenDate ReadDigits(string cell) => From(SixDigits().Match(cell));

    private static WrittenDate From(Match match)
    {
        if (!match.Success)
        {
            return default;
        }

        var date = WrittenDate.Of(match.Groups["year"].Value, match.Groups["month"].Value, MiddleDay);
        return date with { LacksDay = true };
    }

    // "1992.2" is absent: it is a decimal year, or October written as a number.
    [GeneratedRegex(
        $@"^(?:{Year}[-/\s]+{Month}"
            + $@"|{Year}年\s*{Month}月"
            + $"|{Year}[m.]{TwoDigitMonth}"
            + $"|{Month}{Gap}{Year}"
            + $"|{MonthName}{Year}"
            + $"|{Year}{Gap}{Month}{Gap}{UnknownDay}"
            + $"|{Year}{TwoDigitMonth}(?:00|99)"
            + $"|{UnknownDay}{Gap}{Month}{Gap}{Year}"
            + $"|{UnknownDay}{MonthName}{Year}"
            + $"|{Month}{Gap}{UnknownDay}{Gap}{Year})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Spellings();

    [GeneratedRegex($"^(?:(?<month>0[1-9]|1[0-2]){Year}|{Year}{TwoDigitMonth})$")]
    private static partial Regex SixDigits();
}
