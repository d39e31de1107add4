using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Each row's follow-up in years and its cause number. Rows that have none are left out of the account.
/// </summary>
internal static class FollowUpReader
{
    public const double DaysPerYear = 365.25;

    private const double MonthsPerYear = 12;

    public static (double[] Time, int[] Cause) Read(OutcomeRecipe outcome, RowAccount account)
    {
        var cause = Causes(outcome, account);
        var time = outcome.Time.Columns is null
            ? BetweenDates(outcome.Time, account)
            : FromColumns(outcome.Time, account);
        var endColumns = outcome.Time.EndColumns();
        var name = string.Join(" and ", endColumns.Select(column => account.Column(column).Name));
        for (var row = 0; row < time.Length; row++)
        {
            if (double.IsNaN(time[row]))
            {
                account.LeaveOut(row, "missing follow-up", name);
            }
            else if (time[row] < 0)
            {
                account.LeaveOut(row, "negative follow-up", name);
            }
        }

        return (time, cause);
    }

    private static int[] Causes(OutcomeRecipe outcome, RowAccount account)
    {
        var rules = outcome.Rules().Select(rule => new RowRule(rule, account)).ToArray();
        var columns = rules.SelectMany(rule => rule.Columns).Distinct().ToArray();
        var listedValues = outcome.Rules().SelectMany(rule => rule.Values());
        var listed = listedValues.Select(CellText.Key).ToHashSet();
        bool IsMissing(string cell) => MissingValues.IsMissing(cell) && !listed.Contains(CellText.Key(cell));
        var missing = Array.ConvertAll(columns, column => column.Values.Select(IsMissing).ToArray());

        var cause = new int[account.Table.RowCount];
        for (var row = 0; row < cause.Length; row++)
        {
            var rule = 0;
            while (rule < rules.Length && !rules[rule].Matches(row))
            {
                rule++;
            }

            // The rules of the causes come first, then the rule for censoring.
            var isEvent = rule < outcome.Causes.Length;
            var matchesNoRule = rule == rules.Length;
            cause[row] = isEvent ? rule + 1 : 0;
            if (matchesNoRule && !account.IsLeftOut(row))
            {
                account.LeaveOut(row, "missing outcome", MissingColumn(row, columns, missing, account).Name);
            }
        }

        return cause;
    }

    /// <summary>A row that no rule covers is refused, unless one of its outcome columns is missing.</summary>
    private static Column MissingColumn(int row, Column[] columns, bool[][] missing, RowAccount account)
    {
        var missingColumn = columns.Where((column, index) => missing[index][column.Codes[row]]).FirstOrDefault();
        if (missingColumn is not null)
        {
            return missingColumn;
        }

        var cells = columns.Select(column => $"{Prose.Quote(column.Name)} = {QuotedCell(column, row)}");
        throw new RefusalException(
            $"Line {account.Table.LineOf(row)} has {Prose.List(cells)}, an outcome that no rule covers. "
                + "List it under a cause or under 'censored', or leave such rows out with 'exclude'.",
            "outcome"
        );
    }

    private static double[] FromColumns(TimeRecipe recipe, RowAccount account)
    {
        var (unit, perYear) = recipe.Unit switch
        {
            TimeUnit.Days => ("days", DaysPerYear),
            TimeUnit.Weeks => ("weeks", DaysPerYear / 7),
            TimeUnit.Months => ("months", MonthsPerYear),
            _ => ("years", 1),
        };
        var time = new double[account.Table.RowCount];
        Array.Fill(time, double.NaN);
        foreach (var column in recipe.Columns!.Select(account.Column))
        {
            if (Numbers.UnitOf(column) is { } written && written != unit)
            {
                throw new RefusalException(
                    $"Column {Prose.Quote(column.Name)} is written in {written}, "
                        + $"but the recipe's 'unit' says {unit}. Make them agree.",
                    "outcome.time.unit"
                );
            }

            var cells = Numbers.Parse(column, CovariateReader.MissingTest(recipe.Missing), account.Table.Layout);
            for (var row = 0; row < time.Length; row++)
            {
                if (double.IsNaN(time[row]))
                {
                    time[row] = Exact(cells, column, row, account) / perYear;
                }

                if (time[row] < 0)
                {
                    account.LeaveOut(row, "negative follow-up", column.Name);
                }
            }
        }

        return time;
    }

    private static double[] BetweenDates(TimeRecipe recipe, RowAccount account)
    {
        var from = account.Column(recipe.From!);
        var to = account.Column(recipe.To![0]);
        var days = Dates.Parse([from, to], recipe.DateOrder, CovariateReader.MissingTest(recipe.Missing));
        var startDays = days[0];
        var endDays = days[1];
        var time = new double[account.Table.RowCount];
        for (var row = 0; row < time.Length; row++)
        {
            var start = Exact(startDays, from, row, account);
            if (double.IsNaN(start))
            {
                account.LeaveOut(row, "missing follow-up", from.Name);
            }

            time[row] = (Exact(endDays, to, row, account) - start) / DaysPerYear;
        }

        return time;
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
            $"{QuotedCell(column, row)} is an open group, but follow-up must be exact. "
                + "Give the time at which the patient was last seen."
        );

    private static string QuotedCell(Column column, int row) => Prose.Quote(column.Values[column.Codes[row]]);
}
