using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// A time in years for each row. It is NaN where it is missing, and in rows that were left out before.
/// </summary>
/// <param name="Years">The time since the start of follow-up.</param>
/// <param name="Source">The index among the recipe's end columns of the one that gave the time.</param>
/// <param name="Origin">The value of 'from', if the time has one: a day number for a date.</param>
/// <param name="IsOnCalendar">Whether <paramref name="Origin"/> compares with <see cref="DateOnly.DayNumber"/>.</param>
internal sealed record RowTimes(double[] Years, int[] Source, double[]? Origin, bool IsOnCalendar);

/// <summary>Reads a time as a recipe describes it. Refuses a cell that is unreadable, but leaves out no row.</summary>
internal static class TimeReader
{
    public const double DaysPerYear = 365.25;

    private const double DaysPerWeek = 7;
    private const double MonthsPerYear = 12;

    /// <summary>Numbers from here on may be dates, as spreadsheets and statistical programs store them.</summary>
    private const double SmallestStoredDate = 3_000;

    public static double UnitsPerYear(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Days => DaysPerYear,
            TimeUnit.Weeks => DaysPerYear / DaysPerWeek,
            TimeUnit.Months => MonthsPerYear,
            _ => 1,
        };

    /// <summary><paramref name="key"/> is where the time stands in the recipe.</summary>
    public static RowTimes Read(TimeRecipe recipe, RowAccount account, string key)
    {
        var columns = Array.ConvertAll(recipe.AllColumns(), account.Column);
        var isMissing = CovariateReader.MissingTest(recipe.Missing);
        var hasOrigin = recipe.Columns is null;
        if (hasOrigin && !AreNumbers(recipe, columns, isMissing))
        {
            return BetweenDates(columns, Dates.Read(columns, recipe.DateOrder, isMissing), account);
        }

        var unit = recipe.Unit!.Value;
        var cells = Array.ConvertAll(columns, column => NumbersIn(unit, column, isMissing, account, key));
        var origin = hasOrigin ? Origins(columns[0], cells[0], account) : null;
        var perYear = UnitsPerYear(unit);
        double YearsTo(int row, int end) => (cells[end][columns[end].Codes[row]].Value - (origin?[row] ?? 0)) / perYear;
        return FirstWithValue(columns, cells, origin, YearsTo, account);
    }

    private static RowTimes BetweenDates(Column[] columns, DateColumns dates, RowAccount account)
    {
        foreach (var assumption in dates.Assumptions)
        {
            account.Note(Notice.AssumedFormat, assumption);
        }

        var origin = Origins(columns[0], dates.Days[0], account);
        double YearsTo(int row, int end) => dates.DaysBetween(row, from: 0, to: end) / DaysPerYear;
        return FirstWithValue(columns, dates.Days, origin, YearsTo, account) with
        {
            IsOnCalendar = dates.AreOnCalendar,
        };
    }

    /// <summary>A 'unit' beside columns of dates has no effect, so the cells decide.</summary>
    private static bool AreNumbers(TimeRecipe recipe, Column[] columns, Func<string, bool> isMissing)
    {
        var needsDates = recipe.Since is not null || recipe.Until is not null;
        if (recipe.Unit is null || needsDates)
        {
            return false;
        }

        var present = columns.SelectMany(column => column.Values).Where(cell => !isMissing(cell)).ToList();
        var numbers = present.Select(cell => WrittenNumber.Read(cell)).Where(number => number.IsNumber).ToList();
        var areMostNumbers = 2 * numbers.Count > present.Count;
        return areMostNumbers
            && numbers.Exists(number => Math.Min(number.WithPoint, number.WithComma) < SmallestStoredDate);
    }

    private static NumberCell[] NumbersIn(
        TimeUnit unit,
        Column column,
        Func<string, bool> isMissing,
        RowAccount account,
        string key
    )
    {
        var word = unit.ToString().ToLowerInvariant();
        if (Numbers.UnitOf(column) is { } written && written != word)
        {
            throw new RefusalException(
                $"Column {Prose.Quote(column.Name)} is written in {written}, "
                    + $"but the recipe's 'unit' says {word}. Make them agree.",
                $"{key}.unit"
            );
        }

        return Numbers.Parse(column, isMissing, account.Table.Layout);
    }

    private static double[] Origins(Column column, NumberCell[] cells, RowAccount account)
    {
        var origin = new double[account.Table.RowCount];
        for (var row = 0; row < origin.Length; row++)
        {
            origin[row] = Exact(cells, column, row, account);
        }

        return origin;
    }

    /// <summary>
    /// With an <paramref name="origin"/>, the first of the columns is its column and the others are ends.
    /// </summary>
    private static RowTimes FirstWithValue(
        Column[] columns,
        NumberCell[][] cells,
        double[]? origin,
        Func<int, int, double> yearsTo,
        RowAccount account
    )
    {
        var firstEnd = origin is null ? 0 : 1;
        var years = new double[account.Table.RowCount];
        var source = new int[years.Length];
        Array.Fill(years, double.NaN);
        for (var end = firstEnd; end < columns.Length; end++)
        {
            for (var row = 0; row < years.Length; row++)
            {
                var lacksOrigin = origin is not null && double.IsNaN(origin[row]);
                var isWanted = double.IsNaN(years[row]) && !lacksOrigin;
                if (isWanted && !double.IsNaN(Exact(cells[end], columns[end], row, account)))
                {
                    years[row] = yearsTo(row, end);
                    source[row] = end - firstEnd;
                }
            }
        }

        return new(years, source, origin, IsOnCalendar: false);
    }

    /// <summary>The row's number; NaN if it is missing or the row is already left out.</summary>
    private static double Exact(NumberCell[] cells, Column column, int row, RowAccount account)
    {
        if (account.IsLeftOut(row))
        {
            return double.NaN;
        }

        var cell = cells[column.Codes[row]];
        if (cell.Problem is not null)
        {
            throw account.Refuse(row, column, cell.Problem);
        }

        return cell.IsOpen ? throw RefuseOpenGroup(column, row, account) : cell.Value;
    }

    private static RefusalException RefuseOpenGroup(Column column, int row, RowAccount account) =>
        account.Refuse(
            row,
            column,
            $"{Prose.Quote(column.Values[column.Codes[row]])} is an open group, but follow-up must be exact. "
                + "Give the time at which the patient was last seen."
        );
}
