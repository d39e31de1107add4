using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>Reads columns as day numbers, of which only differences have a meaning.</summary>
internal static class Dates
{
    // Smaller numbers are more likely years or lengths of follow-up.
    private const double SmallestDayCount = 3_000;
    private const double DayCountLimit = 80_000;

    /// <summary>One entry for each column and distinct value. The columns pool their evidence on the order.</summary>
    /// <exception cref="UnreadableFileException">
    /// No order is given, and the columns leave it open or contradict each other.
    /// </exception>
    public static NumberCell[][] Parse(IReadOnlyList<Column> columns, DateOrder? order, Func<string, bool> isMissing)
    {
        var present = PresentCells(columns, isMissing);
        NumberCell[][] days = [.. columns.Select(AllMissing)];

        // Excel, R, SAS and Stata count days from different origins, which cancel only if every cell is such a count.
        var areCounts = present.TrueForAll(cell => DayCount(cell.Text) is not null);
        RefuseHalfConverted(present);
        var settled = order ?? ProvenOrder(present);
        foreach (var cell in present)
        {
            days[cell.Index][cell.Code] = areCounts
                ? new(DayCount(cell.Text)!.Value, IsOpen: false, Problem: null)
                : DayOf(cell, settled);
        }

        return days;
    }

    private static NumberCell[] AllMissing(Column column) =>
        [.. Enumerable.Repeat(NumberCell.Missing, column.Values.Count)];

    private static List<Cell> PresentCells(IReadOnlyList<Column> columns, Func<string, bool> isMissing)
    {
        var present = new List<Cell>();
        foreach (var (index, column) in columns.Index())
        {
            foreach (var (code, text) in column.Values.Index())
            {
                if (!isMissing(text))
                {
                    present.Add(new(column, index, code, WrittenDate.Read(text)));
                }
            }
        }

        return present;
    }

    private static double? DayCount(string cell)
    {
        var text = cell.Replace(',', '.');
        var isNumber = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var count
        );
        return isNumber && count is >= SmallestDayCount and < DayCountLimit ? Math.Floor(count) : null;
    }

    private static NumberCell DayOf(Cell cell, DateOrder order)
    {
        var day = order == DateOrder.Dmy ? cell.Date.DayFirst : cell.Date.MonthFirst;
        if (day is not null)
        {
            return new(day.Value, IsOpen: false, Problem: null);
        }

        var firstPart = order == DateOrder.Dmy ? "day" : "month";
        var reason = cell.Date.IsDate
            ? $"is not a date with the {firstPart} first. Correct it, or change 'dateOrder'."
            : "is not a full, real date. Write it as year-month-day, like 2019-03-27, "
                + "or leave the cell empty if it is unknown.";
        return NumberCell.Unreadable(cell.Text, reason);
    }

    private static DateOrder ProvenOrder(List<Cell> present)
    {
        var cells = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: true });
        var dayFirst = cells.Find(cell => cell.Date.MonthFirst is null);
        var monthFirst = cells.Find(cell => cell.Date.DayFirst is null);
        if (dayFirst is not null && monthFirst is not null)
        {
            throw new UnreadableFileException(
                $"The dates mix two orders: {dayFirst} has the day first, and {monthFirst} the month. "
                    + "Write all dates as year-month-day."
            );
        }

        if (cells.Count > 0 && cells.TrueForAll(cell => cell.Date.MayBeYearFirst))
        {
            throw new UnreadableFileException(
                $"The year cannot be told from the day in dates like {cells[0]}. Write years with four digits, "
                    + "or, if the year comes last, set 'dateOrder' to 'dmy' or 'mdy' in the recipe's time."
            );
        }

        var isProven = dayFirst is not null || monthFirst is not null;
        var ambiguous = cells.Find(cell => cell.Date.DayFirst != cell.Date.MonthFirst);
        if (!isProven && ambiguous is not null)
        {
            throw new UnreadableFileException(
                $"Day and month cannot be told apart in dates like {ambiguous}. "
                    + "Set 'dateOrder' to 'dmy' or 'mdy' in the recipe's time."
            );
        }

        return monthFirst is null ? DateOrder.Dmy : DateOrder.Mdy;
    }

    // A spreadsheet set to the other order turns the dates with a day up to 12 into date cells, swapped, and leaves the
    // rest as text.
    private static void RefuseHalfConverted(List<Cell> present)
    {
        const int TooManyForChance = 8;
        static bool DayMayBeMonth(Cell cell) => DateOnly.FromDayNumber(cell.Date.DayFirst!.Value).Day <= 12;
        static bool FitsOneOrder(Cell cell) => cell.Date.DayFirst is null || cell.Date.MonthFirst is null;

        var converted = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: false });
        var unconverted = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: true });
        var hasManyOfBoth = converted.Count >= TooManyForChance && unconverted.Count >= TooManyForChance;
        if (hasManyOfBoth && converted.TrueForAll(DayMayBeMonth) && unconverted.TrueForAll(FitsOneOrder))
        {
            throw new UnreadableFileException(
                $"A spreadsheet seems to have swapped day and month: dates like {converted[0]} were converted, "
                    + $"and those with a day above 12, like {unconverted[0]}, were not. Use the original export."
            );
        }
    }

    private sealed record Cell(Column Column, int Index, int Code, WrittenDate Date)
    {
        public string Text => Column.Values[Code];

        public override string ToString() =>
            $"{CellText.Quoted(Text)} (column {CellText.Quoted(Column.Name)}, line {Column.FirstLineOf(Code)})";
    }
}
