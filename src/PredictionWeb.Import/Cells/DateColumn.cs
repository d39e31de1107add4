using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>One column of dates, with the choices that its own cells settle: the notation and the era.</summary>
internal sealed class DateColumn
{
    /// <summary>With this many values and no decimals above .12, the decimals are months.</summary>
    private const int ValuesToProveMonths = 10;

    private readonly Column column;
    private readonly Notation notation;
    private readonly bool isBuddhist;

    public DateColumn(Column column, Func<string, bool> isMissing)
    {
        this.column = column;
        var codes = Enumerable.Range(0, column.Values.Count).Where(code => !isMissing(column.Values[code])).ToList();
        var texts = codes.ConvertAll(code => column.Values[code]);
        notation = NotationOf(texts);

        // Six digits that are not all months are dates with two-digit years, in one of three orders.
        var hasSixDigitMonths = texts.Where(IsSixDigits).All(text => WrittenMonth.ReadDigits(text).IsDate);
        Cells = codes.ConvertAll(code => new DateCell(column, code, Written(column.Values[code], hasSixDigitMonths)));
        var dates = Cells.FindAll(cell => cell.Date.IsDate);
        isBuddhist = 2 * dates.Count(cell => cell.Date.IsBuddhist) > dates.Count;
    }

    private enum Notation
    {
        Calendar,
        SpssSeconds,
        DecimalYears,
        DecimalYearsOrMonths,
    }

    /// <summary>The values that are not missing.</summary>
    public List<DateCell> Cells { get; }

    /// <summary>The day of each distinct value, indexed by code.</summary>
    public NumberCell[] Days(Func<DateCell, NumberCell> read)
    {
        NumberCell[] days = [.. Enumerable.Repeat(NumberCell.Missing, column.Values.Count)];
        foreach (var cell in Cells)
        {
            days[cell.Code] = read(cell);
        }

        return days;
    }

    public NumberCell DayOf(DateCell cell, DateOrder order) =>
        notation switch
        {
            Notation.SpssSeconds => DayOrProblem(cell, NumberedDates.FromSpssSeconds(cell.Text)),
            Notation.DecimalYears => DayOrProblem(cell, NumberedDates.FromDecimalYear(cell.Text)),
            Notation.DecimalYearsOrMonths => NumberCell.Unreadable(
                cell.Text,
                "could be a decimal year, or a year and a month. "
                    + "Write a month like 2019-03, or a full date like 2019-03-27."
            ),
            _ => CalendarDayOf(cell, order),
        };

    /// <summary>A sentence for each thing that was assumed, with an example.</summary>
    public IEnumerable<string> Assumptions(NumberCell[] days)
    {
        var read = Cells.FindAll(cell => days[cell.Code].Problem is null);
        var heading = $"Column {CellText.Quoted(column.Name)}";
        if (read.Count == 0)
        {
            yield break;
        }

        if (notation == Notation.SpssSeconds)
        {
            yield return $"{heading} is read as seconds since 14 October 1582, as SPSS stores dates.";
        }

        if (notation == Notation.DecimalYears)
        {
            yield return $"{heading} is read as decimal years, in which 2000.5 is the middle of the year 2000.";
        }

        if (isBuddhist)
        {
            yield return $"{heading} is read in years of the Buddhist era, in which 2543 is the year 2000.";
        }

        if (read.Exists(cell => cell.Date.LacksLeadingZero))
        {
            yield return $"{heading} has dates of seven digits. They are read as if they started with a 0.";
        }

        var lacksDay = LacksDay();
        var rowsWithoutDay = column.Codes.Count(code => lacksDay[code]);
        if (rowsWithoutDay > 0)
        {
            var rows = rowsWithoutDay.ToString("N0", CultureInfo.InvariantCulture);
            yield return $"{heading} gives only the month and year in {rows} of its rows. "
                + "The day is taken as the 15th.";
        }
    }

    /// <summary>Whether each distinct value is a month without a day, indexed by code.</summary>
    public bool[] LacksDay()
    {
        var lacksDay = new bool[column.Values.Count];
        foreach (var cell in Cells)
        {
            lacksDay[cell.Code] = cell.Date is { IsDate: true, LacksDay: true };
        }

        return lacksDay;
    }

    private static Notation NotationOf(List<string> texts)
    {
        bool AreMost(int count) => 2 * count > texts.Count;

        if (AreMost(texts.Count(text => NumberedDates.FromSpssSeconds(text) is not null)))
        {
            return Notation.SpssSeconds;
        }

        var years = texts.FindAll(text => NumberedDates.FromDecimalYear(text) is not null);
        var withFraction = years.FindAll(NumberedDates.HasFraction);

        // In steps of half a year, every second value is whole.
        var areDecimalYears = AreMost(years.Count) && 3 * withFraction.Count >= years.Count;
        if (!areDecimalYears)
        {
            return Notation.Calendar;
        }

        var months = withFraction.FindAll(NumberedDates.MayBeYearAndMonth);
        if (2 * months.Count <= withFraction.Count)
        {
            return Notation.DecimalYears;
        }

        var areMonthsProven = years.Count >= ValuesToProveMonths && years.TrueForAll(IsWrittenMonth);
        return areMonthsProven ? Notation.Calendar : Notation.DecimalYearsOrMonths;
    }

    private static bool IsWrittenMonth(string text) => WrittenMonth.Read(text).IsDate;

    private static bool IsSixDigits(string text) => text.Length == "yyyyMM".Length && text.All(char.IsAsciiDigit);

    private static NumberCell DayOrProblem(DateCell cell, double? day) =>
        day is null ? NoDate(cell) : new(day.Value, IsOpen: false, Problem: null);

    private static NumberCell NoDate(DateCell cell) =>
        NumberCell.Unreadable(
            cell.Text,
            "is not a full, real date. Write it as year-month-day, like 2019-03-27, or as year-month. "
                + "Leave the cell empty if it is unknown."
        );

    private WrittenDate Written(string text, bool hasSixDigitMonths)
    {
        if (notation != Notation.Calendar)
        {
            return default;
        }

        if (IsSixDigits(text))
        {
            return hasSixDigitMonths ? WrittenMonth.ReadDigits(text) : default;
        }

        var full = WrittenDate.Read(text);
        if (full.IsDate)
        {
            return full;
        }

        var digits = WrittenDate.ReadDigits(text);
        return digits.IsDate ? digits : WrittenMonth.Read(text);
    }

    private NumberCell CalendarDayOf(DateCell cell, DateOrder order)
    {
        if (!cell.Date.IsDate)
        {
            return NoDate(cell);
        }

        // Among ordinary years, 2520 is more likely a typing error or a code than the year 1977.
        if (cell.Date.IsBuddhist != isBuddhist)
        {
            var era = isBuddhist ? "Buddhist" : "common";
            return NumberCell.Unreadable(
                cell.Text,
                $"has no year of the {era} era, as the column's other dates have. "
                    + "Write all of them in one era, with four digits for the year."
            );
        }

        if ((order == DateOrder.Dmy ? cell.Date.DayFirst : cell.Date.MonthFirst) is { } day)
        {
            return new(day, IsOpen: false, Problem: null);
        }

        var firstPart = order == DateOrder.Dmy ? "day" : "month";
        return NumberCell.Unreadable(
            cell.Text,
            $"is not a date with the {firstPart} first. Correct it, or change 'dateOrder'."
        );
    }
}
