using System.Text.RegularExpressions;

namespace PredictionWeb.Import;

/// <summary>Tells dates from numbers and categories in a column that no recipe calls a date.</summary>
internal static partial class DateEvidence
{
    private const int ValuesJudged = 500;

    /// <summary>Fewer values may look like dates by chance, or be periods such as "2004-09".</summary>
    private const int ValuesBeyondChance = 20;

    private const double LeastShareOfValues = 0.95;

    /// <summary>
    /// Whether a cell of the column is a date. A month, or a date that is also a number, counts only if nearly all
    /// values are past dates, and they are many or the heading says so. Bare day counts and whole years never count.
    /// </summary>
    public static Func<string, bool> TestFor(Column column)
    {
        static bool IsFullDate(string cell) => WrittenDate.Read(cell).IsDate;

        var judged = column.Values.Where(cell => !MissingValues.IsMissing(cell)).Take(ValuesJudged).ToList();
        var hasEvidence = judged.Count >= ValuesBeyondChance || DateHeading().IsMatch(column.Name);
        if (!hasEvidence || judged.TrueForAll(IsFullDate))
        {
            return IsFullDate;
        }

        var pastDates = PastDates(column.Name, judged);
        var areNearlyAllDates = pastDates.Count >= LeastShareOfValues * judged.Count;
        return areNearlyAllDates ? cell => pastDates.Contains(cell) || IsFullDate(cell) : IsFullDate;
    }

    private static HashSet<string> PastDates(string name, List<string> values)
    {
        int[] codes = [.. Enumerable.Range(0, values.Count)];
        var dates = new DateColumn(new Column(name, values, codes, firstLines: codes), isMissing: _ => false);
        var today = DateOnly.FromDateTime(DateTime.UtcNow).DayNumber;
        var isNamedDate = DateHeading().IsMatch(name);

        bool IsPastDate(DateCell cell)
        {
            // Telephone and record numbers have as many digits as SPSS dates, but are no multiples of a day.
            var isSeconds = NumberedDates.FromSpssSeconds(cell.Text) is not null;
            var mayBeOtherNumber = isSeconds && !isNamedDate && !NumberedDates.IsSpssMidnight(cell.Text);

            // Numbers such as 3.2019 are measurements, unless a month below 10 keeps its 0.
            var mayBeMeasurement = !isNamedDate && cell.Text is [_, '.' or ',', _, _, _, _];
            var isPast = Enum.GetValues<DateOrder>().Any(order => dates.DayOf(cell, order).Value <= today);
            return isPast && !mayBeOtherNumber && !mayBeMeasurement;
        }

        return [.. dates.Cells.Where(IsPastDate).Select(cell => cell.Text)];
    }

    [GeneratedRegex(
        @"(?<!up|candi|vali)date|datum|fecha|(?<!\p{L})(?:dt|dat|data|dob|dod)(?!\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex DateHeading();
}
