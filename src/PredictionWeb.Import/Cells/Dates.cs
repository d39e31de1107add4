using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>Reads columns as day numbers, of which only differences have a meaning.</summary>
internal static class Dates
{
    /// <summary>One entry for each column and distinct value. The columns pool their evidence on the order.</summary>
    /// <exception cref="UnreadableFileException">No order is given, and the columns leave it open or contradict each other.</exception>
    public static NumberCell[][] Parse(IReadOnlyList<Column> columns, DateOrder? order, Func<string, bool> isMissing)
    {
        var present = columns
            .SelectMany(
                (column, index) =>
                    column
                        .Values.Select((text, code) => new Cell(column, index, code, WrittenDate.Read(text)))
                        .Where(cell => !isMissing(cell.Text))
            )
            .ToList();
        var days = columns
            .Select(column => Enumerable.Repeat(NumberCell.Missing, column.Values.Count).ToArray())
            .ToArray();

        // Excel, R, SAS and Stata count days from different origins, which cancel only if every cell is such a count.
        var areCounts = present.TrueForAll(cell => DayCount(cell.Text) is not null);
        RefuseHalfConverted(present);
        var settled = order ?? ProvenOrder(present);
        foreach (var cell in present)
        {
            days[cell.Index][cell.Code] = areCounts
                ? new(DayCount(cell.Text)!.Value, false, null)
                : Settle(cell, settled);
        }

        return days;
    }

    // Smaller numbers are more likely years or lengths of follow-up.
    private static double? DayCount(string cell) =>
        double.TryParse(
            cell.Replace(',', '.'),
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var count
        ) && count is >= 3_000 and < 80_000
            ? Math.Floor(count)
            : null;

    private static NumberCell Settle(Cell cell, DateOrder order) =>
        (order == DateOrder.Dmy ? cell.Date.DayFirst : cell.Date.MonthFirst) is { } day
            ? new(day, false, null)
            : NumberCell.Unreadable(
                cell.Text,
                cell.Date.IsDate
                    ? $"is not a date with the {(order == DateOrder.Dmy ? "day" : "month")} first. Correct it, or change 'dateOrder'."
                    : "is not a full, real date. Write it as year-month-day, like 2019-03-27, or leave the cell empty if it is unknown."
            );

    private static DateOrder ProvenOrder(List<Cell> present)
    {
        var cells = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: true });
        var dayFirst = cells.Find(cell => cell.Date.MonthFirst is null);
        var monthFirst = cells.Find(cell => cell.Date.DayFirst is null);
        if (dayFirst is not null && monthFirst is not null)
        {
            throw new UnreadableFileException(
                $"The dates mix two orders: {dayFirst} has the day first, and {monthFirst} the month. Write all dates as year-month-day."
            );
        }

        if (cells.Count > 0 && cells.TrueForAll(cell => cell.Date.MayBeYearFirst))
        {
            throw new UnreadableFileException(
                $"The year cannot be told from the day in dates like {cells[0]}. Write years with four digits, or, if the year stands last, set 'dateOrder' to 'dmy' or 'mdy' in the recipe's time."
            );
        }

        if (
            (dayFirst ?? monthFirst) is null
            && cells.Find(cell => cell.Date.DayFirst != cell.Date.MonthFirst) is { } open
        )
        {
            throw new UnreadableFileException(
                $"Day and month cannot be told apart in dates like {open}. Set 'dateOrder' to 'dmy' or 'mdy' in the recipe's time."
            );
        }

        return monthFirst is null ? DateOrder.Dmy : DateOrder.Mdy;
    }

    // A spreadsheet set to the other order turns the dates with a day up to 12 into date cells, swapped, and leaves the rest as text.
    private static void RefuseHalfConverted(List<Cell> present)
    {
        const int TooManyForChance = 8;
        var converted = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: false });
        var left = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: true });
        if (
            converted.Count >= TooManyForChance
            && left.Count >= TooManyForChance
            && converted.TrueForAll(cell => DateOnly.FromDayNumber(cell.Date.DayFirst!.Value).Day <= 12)
            && left.TrueForAll(cell => cell.Date.DayFirst is null || cell.Date.MonthFirst is null)
        )
        {
            throw new UnreadableFileException(
                $"A spreadsheet seems to have swapped day and month: dates like {converted[0]} were converted, and those with a day above 12, like {left[0]}, were not. Use the original export."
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
