using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Each row's follow-up in years and its cause number. Rows that have none are left out of the account.</summary>
internal static class FollowUpReader
{
    public const double DaysPerYear = 365.25;

    public static (double[] Time, int[] Cause) Read(OutcomeRecipe outcome, RowAccount account)
    {
        var cause = Causes(outcome, account);
        var time = outcome.Time.Columns is null
            ? BetweenDates(outcome.Time, account)
            : FromColumns(outcome.Time, account);
        var name = string.Join(
            " and ",
            (outcome.Time.Columns ?? [outcome.Time.To!]).Select(column => account.Column(column).Name)
        );
        for (var row = 0; row < time.Length; row++)
        {
            if (!(time[row] >= 0))
            {
                account.LeaveOut(row, time[row] < 0 ? "negative follow-up" : "missing follow-up", name);
            }
        }

        return (time, cause);
    }

    private static int[] Causes(OutcomeRecipe outcome, RowAccount account)
    {
        var rules = outcome.Rules().Select(rule => new RowRule(rule, account)).ToArray();
        var columns = rules.SelectMany(rule => rule.Columns).Distinct().ToArray();
        var listed = outcome
            .Rules()
            .SelectMany(rule => rule.Values)
            .SelectMany(values => values)
            .Select(CellText.Key)
            .ToHashSet();
        var missing = Array.ConvertAll(columns, column =>
            column
                .Values.Select(cell => MissingValues.IsMissing(cell) && !listed.Contains(CellText.Key(cell)))
                .ToArray()
        );
        var cause = new int[account.Table.RowCount];
        for (var row = 0; row < cause.Length; row++)
        {
            var rule = 0;
            while (rule < rules.Length && !rules[rule].Matches(row))
            {
                rule++;
            }

            cause[row] = rule < outcome.Causes.Length ? rule + 1 : 0;
            if (rule == rules.Length && !account.IsLeftOut(row))
            {
                account.LeaveOut(row, "missing outcome", MissingColumn(row, columns, missing, account).Name);
            }
        }

        return cause;
    }

    /// <summary>A row that no rule covers must have a gap to excuse it.</summary>
    private static Column MissingColumn(int row, Column[] columns, bool[][] missing, RowAccount account) =>
        columns.Where((column, index) => missing[index][column.Codes[row]]).FirstOrDefault()
        ?? throw new RefusalException(
            $"Line {account.Table.LineOf(row)} has {Prose.List(columns.Select(column => $"{Prose.Quote(column.Name)} = {Prose.Quote(column.Values[column.Codes[row]])}"))}, "
                + "an outcome that no rule covers. List it under a cause or under 'censored', or leave such rows out with 'exclude'.",
            "outcome"
        );

    private static double[] FromColumns(TimeRecipe recipe, RowAccount account)
    {
        var (unit, perYear) = recipe.Unit switch
        {
            TimeUnit.Days => ("days", DaysPerYear),
            TimeUnit.Months => ("months", 12),
            _ => ("years", 1),
        };
        var time = new double[account.Table.RowCount];
        Array.Fill(time, double.NaN);
        foreach (var column in recipe.Columns!.Select(account.Column))
        {
            if (Numbers.UnitOf(column) is { } written && written != unit)
            {
                throw new RefusalException(
                    $"Column {Prose.Quote(column.Name)} is written in {written}, but the recipe's 'unit' says {unit}. Make them agree.",
                    "outcome.time.unit"
                );
            }

            var cells = Numbers.Parse(column, CovariateReader.MissingTest(recipe.Missing), account.Table.Layout);
            for (var row = 0; row < time.Length; row++)
            {
                time[row] = double.IsNaN(time[row]) ? Exact(cells, column, row, account) / perYear : time[row];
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
        var (from, to) = (account.Column(recipe.From!), account.Column(recipe.To!));
        var days = Dates.Parse([from, to], recipe.DateOrder, CovariateReader.MissingTest(recipe.Missing));
        var time = new double[account.Table.RowCount];
        for (var row = 0; row < time.Length; row++)
        {
            var start = Exact(days[0], from, row, account);
            if (double.IsNaN(start))
            {
                account.LeaveOut(row, "missing follow-up", from.Name);
            }

            time[row] = (Exact(days[1], to, row, account) - start) / DaysPerYear;
        }

        return time;
    }

    private static double Exact(NumberCell[] cells, Column column, int row, RowAccount account) =>
        cells[column.Codes[row]] switch
        {
            _ when account.IsLeftOut(row) => double.NaN,
            { Problem: { } problem } => throw account.Refuse(row, column, problem),
            { IsOpen: true } => throw account.Refuse(
                row,
                column,
                $"{Prose.Quote(column.Values[column.Codes[row]])} is an open group, but follow-up must be exact. Give the time at which the patient was last seen."
            ),
            var cell => cell.Value,
        };
}
