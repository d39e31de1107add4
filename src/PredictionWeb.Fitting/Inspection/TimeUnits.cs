using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Units of time, and what the values of a follow-up say about theirs.</summary>
internal static class TimeUnits
{
    public const double DaysPerYear = 365.25;
    public const double MonthsPerYear = 12;
    public const double LongestMonths = LongestYears * MonthsPerYear;

    private const double DaysPerWeek = 7;
    private const double LongestYears = 50;
    private const double RatioTolerance = 0.05;
    private const double SameTimeCorrelation = 0.97;

    // Short forms count only at the end of a heading that names a time: "mm" is also a length, and in Thai, Chinese and
    // Japanese the same word stands in a date.
    private static readonly (TimeUnit Unit, WordList Words, string[] ShortForms)[] Spellings =
    [
        (TimeUnit.Days, TimeWords.Days, ["d", "dd", "dy", "วัน", "日"]),
        (TimeUnit.Weeks, TimeWords.Weeks, ["w", "wk", "周"]),
        (TimeUnit.Months, TimeWords.Months, ["m", "mm", "mo", "mon", "mes", "maand", "月"]),
        (TimeUnit.Years, TimeWords.Years, ["y", "yy", "yr", "year", "jaar", "ปี", "年"]),
    ];

    public static IEnumerable<TimeUnit> NamedIn(Heading heading) =>
        Spellings.Where(spelling => heading.Has(spelling.Words)).Select(spelling => spelling.Unit);

    public static TimeUnit? Abbreviated(string word) =>
        Spellings
            .Where(spelling => spelling.ShortForms.Contains(word))
            .Select(spelling => (TimeUnit?)spelling.Unit)
            .FirstOrDefault();

    public static string Word(TimeUnit unit) => unit.ToString().ToLowerInvariant();

    public static double PerYear(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Days => DaysPerYear,
            TimeUnit.Weeks => DaysPerYear / DaysPerWeek,
            TimeUnit.Months => MonthsPerYear,
            _ => 1,
        };

    /// <summary>Converts a time from one unit to another; 1 if either is not known.</summary>
    public static double Factor(TimeUnit? from, TimeUnit? to) =>
        from is null || to is null ? 1 : PerYear(to.Value) / PerYear(from.Value);

    /// <summary>Whether two columns hold one time, perhaps in different units.</summary>
    public static bool AreSameTime(SampledColumn first, SampledColumn second) =>
        Association.Correlation(first.Values, second.Values) > SameTimeCorrelation;

    /// <summary>The only usual unit that suits the values; null if several do.</summary>
    public static TimeUnit? FromValues(SampledColumn time, IEnumerable<SampledColumn> numbers)
    {
        var known = Association.Known(time.Values);
        var longest = known.DefaultIfEmpty().Max();
        if (longest > LongestMonths)
        {
            return TimeUnit.Days;
        }

        // Days are counted in whole numbers.
        var hasFractions = 2 * known.Count(value => !double.IsInteger(value)) > known.Length;
        if (hasFractions && longest > 2 * LongestYears)
        {
            return TimeUnit.Months;
        }

        var copies = numbers.Where(other => AreSameTime(time, other));
        return copies.Select(copy => FromRatio(time, copy)).FirstOrDefault(unit => unit is not null);
    }

    private static TimeUnit? FromRatio(SampledColumn time, SampledColumn coarser)
    {
        var ratio = Association.Known(time.Values).Average() / Association.Known(coarser.Values).Average();
        bool IsNear(double expected) => Math.Abs((ratio / expected) - 1) < RatioTolerance;

        if (IsNear(DaysPerYear) || IsNear(DaysPerYear / MonthsPerYear))
        {
            return TimeUnit.Days;
        }

        return IsNear(MonthsPerYear) ? TimeUnit.Months : null;
    }
}
