namespace PredictionWeb.Import;

/// <summary>Reads columns as day numbers.</summary>
internal static class Dates
{
    /// <summary>The days alone, for a caller that reports no assumptions.</summary>
    public static NumberCell[][] Parse(IReadOnlyList<Column> columns, DateOrder? order, Func<string, bool> isMissing) =>
        Read(columns, order, isMissing).Days;

    /// <summary>The columns pool their evidence on the order of day and month.</summary>
    /// <exception cref="UnreadableFileException">
    /// No order is given, and the columns leave it open or contradict each other.
    /// </exception>
    public static DateColumns Read(IReadOnlyList<Column> columns, DateOrder? order, Func<string, bool> isMissing)
    {
        var written = columns.Select(column => new DateColumn(column, isMissing)).ToList();
        var present = written.SelectMany(column => column.Cells).ToList();
        bool[][] lacksDay = [.. written.Select(column => column.LacksDay())];

        // Excel, R, SAS and Stata count days from different origins, which cancel only if every cell is such a count.
        var areCounts = present.TrueForAll(cell => NumberedDates.DayCount(cell.Text) is not null);
        var areWrittenDates = present.TrueForAll(cell => cell.Date.IsDate);
        if (areCounts && !areWrittenDates)
        {
            return new(columns, [.. written.Select(column => column.Days(DayCountOf))], lacksDay)
            {
                AreOnCalendar = false,
                Assumptions = [DayCountAssumption(columns)],
            };
        }

        DateOrders.RefuseHalfConverted(present);
        var settled = order ?? DateOrders.Proven(present);
        NumberCell[][] days = [.. written.Select(column => column.Days(cell => column.DayOf(cell, settled)))];
        return new(columns, days, lacksDay)
        {
            AreOnCalendar = true,
            Assumptions = [.. written.SelectMany((column, index) => column.Assumptions(days[index])).Distinct()],
        };
    }

    private static NumberCell DayCountOf(DateCell cell) =>
        new(NumberedDates.DayCount(cell.Text)!.Value, IsOpen: false, Problem: null);

    private static string DayCountAssumption(IReadOnlyList<Column> columns)
    {
        var names = string.Join(", ", columns.Select(column => CellText.Quoted(column.Name)).Distinct());
        return $"The numbers in {names} are read as days since one common date, as a spreadsheet stores dates.";
    }
}
