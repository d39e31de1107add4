namespace PredictionWeb.Import;

/// <summary>Finds out from the cells whether days or months come first, and refuses cells that leave it open.</summary>
internal static class DateOrders
{
    public static DateOrder Proven(List<DateCell> present)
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
    public static void RefuseHalfConverted(List<DateCell> present)
    {
        const int TooManyForChance = 8;
        static bool DayMayBeMonth(DateCell cell) => DateOnly.FromDayNumber(cell.Date.DayFirst!.Value).Day <= 12;
        static bool FitsOneOrder(DateCell cell) => cell.Date.DayFirst is null || cell.Date.MonthFirst is null;

        var converted = present.FindAll(cell => cell.Date is { IsDate: true, NeedsOrder: false, LacksDay: false });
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
}
