namespace PredictionWeb.Import;

/// <summary>Columns that were read together as days. They are indexed in the order in which they were given.</summary>
public sealed class DateColumns(IReadOnlyList<Column> columns, NumberCell[][] days, bool[][] lacksDay)
{
    /// <summary>For each column, the day of each distinct value.</summary>
    public NumberCell[][] Days => days;

    /// <summary>
    /// Whether the days compare with <see cref="DateOnly.DayNumber"/>. Otherwise only their differences have a meaning.
    /// </summary>
    public required bool AreOnCalendar { get; init; }

    /// <summary>A sentence for each thing that was assumed.</summary>
    public required IReadOnlyList<string> Assumptions { get; init; }

    /// <summary>
    /// The days from one of a row's dates to another; NaN if either has no value. A death on an unknown day of the
    /// month of diagnosis is not put before the diagnosis.
    /// </summary>
    public double DaysBetween(int row, int from, int to)
    {
        var startCode = columns[from].Codes[row];
        var endCode = columns[to].Codes[row];
        var start = days[from][startCode].Value;
        var end = days[to][endCode].Value;
        var isDayAssumed = lacksDay[from][startCode] || lacksDay[to][endCode];
        var isOrderUnknown = end < start && isDayAssumed && FirstOfMonth(start) == FirstOfMonth(end);
        return isOrderUnknown ? 0 : end - start;
    }

    private static int FirstOfMonth(double day) => (int)day + 1 - DateOnly.FromDayNumber((int)day).Day;
}
