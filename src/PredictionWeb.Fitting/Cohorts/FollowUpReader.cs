using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>One outcome for each row of a table.</summary>
/// <param name="Time">The follow-up in years, cut short at 'until'.</param>
/// <param name="Cause">0 for censored; otherwise 1 plus the index of the cause.</param>
/// <param name="Entry">When observation began; null if the recipe has neither 'entry' nor 'since'.</param>
/// <param name="Recorded">The follow-up as the file has it.</param>
/// <param name="Status">The cause as the file has it, even in rows left out; <see cref="Unknown"/> without one.</param>
internal sealed record FollowUp(double[] Time, int[] Cause, double[]? Entry, RowTimes Recorded, int[] Status)
{
    public const int Unknown = -1;
}

/// <summary>Reads each row's follow-up, cause and entry. Rows that lack one are left out of the account.</summary>
internal static class FollowUpReader
{
    private const string LateEntry = "entry at or after the end of follow-up";
    private const string BeforePeriod = "follow-up ended before the date 'since'";
    private const string AfterPeriod = "follow-up began after the date 'until'";

    /// <summary>Whether rows left out for this reason were never under observation, which biases nothing.</summary>
    public static bool IsUnobserved(string reason) => reason is LateEntry or BeforePeriod or AfterPeriod;

    public static FollowUp Read(OutcomeRecipe outcome, RowAccount account)
    {
        var status = Statuses(outcome, account);
        var recorded = TimeReader.Read(outcome.Time, account, "outcome.time");
        LeaveOutWithoutTime(outcome.Time, recorded, account);
        RequireCalendar(outcome.Time, recorded);

        double[] time = [.. recorded.Years];
        var cause = Array.ConvertAll(status, number => Math.Max(number, 0));
        if (outcome.Time.Until is { } until)
        {
            Censor(time, cause, YearsUntil(until, recorded), account.NameOf([outcome.Time.From!]), account);
        }

        return new(time, cause, Entries(outcome, recorded, time, account), recorded, status);
    }

    private static int[] Statuses(OutcomeRecipe outcome, RowAccount account)
    {
        var rules = outcome.Rules().Select(rule => new RowRule(rule, account)).ToArray();
        var columns = rules.SelectMany(rule => rule.Columns).DistinctBy(column => column.Name).ToArray();
        var listed = outcome.Rules().SelectMany(rule => rule.Values()).Select(CellText.Key).ToHashSet();
        bool IsMissing(string cell) => MissingValues.IsMissing(cell) && !listed.Contains(CellText.Key(cell));
        bool[] MissingCells(Column column)
        {
            // An empty date of death, say, is an answer to a rule that tests it, and no gap.
            var isListed = outcome.ValuesListedFor(column.Name).Any();
            var isOptional = !isListed && listed.Count > 0;
            return [.. column.Values.Select(cell => !isOptional && IsMissing(cell))];
        }

        var missing = Array.ConvertAll(columns, MissingCells);
        var status = new int[account.Table.RowCount];
        for (var row = 0; row < status.Length; row++)
        {
            var rule = 0;
            while (rule < rules.Length && !rules[rule].Matches(row))
            {
                rule++;
            }

            // The rules of the causes come first, then the rule for censoring.
            var isEvent = rule < outcome.Causes.Length;
            status[row] = isEvent ? rule + 1 : 0;
            if (rule < rules.Length)
            {
                continue;
            }

            status[row] = FollowUp.Unknown;
            if (!account.IsLeftOut(row))
            {
                account.LeaveOut(row, "missing outcome", MissingColumn(row, columns, missing, account).Name);
            }
        }

        return status;
    }

    /// <summary>A row that no rule covers is refused, unless one of its outcome columns is missing.</summary>
    private static Column MissingColumn(int row, Column[] columns, bool[][] missing, RowAccount account)
    {
        var missingColumn = columns.Where((column, index) => missing[index][column.Codes[row]]).FirstOrDefault();
        if (missingColumn is not null)
        {
            return missingColumn;
        }

        string Cell(Column column) => $"{Prose.Quote(column.Name)} = {Prose.Quote(column.Values[column.Codes[row]])}";
        throw new RefusalException(
            $"Line {account.Table.LineOf(row)} has {Prose.List(columns.Select(Cell))}, an outcome that no rule covers. "
                + "List it under a cause or under 'censored', or leave such rows out with 'exclude'.",
            "outcome"
        );
    }

    /// <summary>
    /// Rows with a negative length come first, then those without a start, then those without an end.
    /// </summary>
    private static void LeaveOutWithoutTime(TimeRecipe recipe, RowTimes times, RowAccount account)
    {
        var ends = Array.ConvertAll(recipe.EndColumns(), name => account.NameOf([name]));
        var start = recipe.From is null ? "" : account.NameOf([recipe.From]);
        for (var row = 0; row < times.Years.Length; row++)
        {
            if (times.Years[row] < 0)
            {
                account.LeaveOut(row, "negative follow-up", ends[times.Source[row]]);
            }
            else if (times.Origin is not null && double.IsNaN(times.Origin[row]))
            {
                account.LeaveOut(row, "missing follow-up", start);
            }
        }

        var allEnds = account.NameOf(recipe.EndColumns());
        for (var row = 0; row < times.Years.Length; row++)
        {
            if (double.IsNaN(times.Years[row]))
            {
                account.LeaveOut(row, "missing follow-up", allEnds);
            }
        }
    }

    private static void RequireCalendar(TimeRecipe recipe, RowTimes times)
    {
        var hasPeriod = recipe.Since is not null || recipe.Until is not null;
        if (hasPeriod && !times.IsOnCalendar)
        {
            throw new RefusalException(
                $"The recipe's 'since' and 'until' need dates, but {Prose.Quote(recipe.From!)} holds numbers of days "
                    + "from an unknown date. Export the dates as year-month-day.",
                "outcome.time"
            );
        }
    }

    /// <summary>The years from each row's start of follow-up to a date.</summary>
    private static double[] YearsUntil(DateOnly date, RowTimes times) =>
        Array.ConvertAll(times.Origin!, origin => (date.DayNumber - origin) / TimeReader.DaysPerYear);

    private static void Censor(double[] time, int[] cause, double[] limits, string startColumn, RowAccount account)
    {
        for (var row = 0; row < time.Length; row++)
        {
            if (account.IsLeftOut(row) || Times.AtMost(time[row], limits[row]))
            {
                continue;
            }

            time[row] = limits[row];
            cause[row] = 0;
            if (limits[row] <= 0)
            {
                account.LeaveOut(row, AfterPeriod, startColumn);
            }
        }
    }

    private static double[]? Entries(OutcomeRecipe outcome, RowTimes recorded, double[] time, RowAccount account)
    {
        if (!outcome.HasDelayedEntry())
        {
            return null;
        }

        var entry = new double[time.Length];
        void Delay(double[] starts, string reason, string column)
        {
            for (var row = 0; row < entry.Length; row++)
            {
                entry[row] = starts[row] > entry[row] ? starts[row] : entry[row];
                if (double.IsNaN(starts[row]))
                {
                    account.LeaveOut(row, "missing entry", column);
                }
                else if (entry[row] > 0 && Times.AtMost(time[row], entry[row]))
                {
                    account.LeaveOut(row, reason, column);
                }
            }
        }

        if (outcome.Entry is not null)
        {
            var starts = TimeReader.Read(outcome.Entry.WithOrderOf(outcome.Time), account, "outcome.entry").Years;
            Delay(starts, LateEntry, account.NameOf(outcome.Entry.EndColumns()));
        }

        if (outcome.Time.Since is { } since)
        {
            Delay(YearsUntil(since, recorded), BeforePeriod, account.NameOf(outcome.Time.EndColumns()));
        }

        return entry;
    }
}
