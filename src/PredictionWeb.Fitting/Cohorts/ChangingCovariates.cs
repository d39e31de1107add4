using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Reads onsets and updated covariates. Both give a value at time 0 for every row, and the later changes on the row
/// that stands for the patient.
/// </summary>
internal sealed class ChangingCovariates(Patients patients, RowAccount account)
{
    private const double No = 0;
    private const double Yes = 1;

    private PatientRows Rows => patients.Rows;

    /// <summary>
    /// The variable without the changes from each row's end of follow-up on, which no prediction can use.
    /// </summary>
    public static Variable Before(double[] end, Variable variable)
    {
        if (variable.History is not { } history)
        {
            return variable;
        }

        var changes = new Changes(end.Length);
        for (var row = 0; row < end.Length; row++)
        {
            var times = history.TimesOf(row);
            var count = Times.CountBefore(times, end[row]);
            for (var change = 0; change < count; change++)
            {
                changes.Add(row, times[change], history.ValuesOf(row)[change]);
            }
        }

        return new(variable.Covariate, variable.Values, variable.Open) { History = changes.ToHistory() };
    }

    /// <summary>The onset is at the earliest of a patient's rows that says it happened.</summary>
    public Variable Onset(OnsetRecipe onset, Covariate covariate)
    {
        var happened = onset.When is null ? null : new RowRule(onset.When, account);
        var times = OnsetTimes(onset, happened);
        var columns = account.NameOf(onset.Time.EndColumns());
        var values = new double[times.Length];
        var changes = new Changes(times.Length);
        foreach (var patient in KeptPatients())
        {
            var (hasHappened, time) = Earliest(Rows[patient], happened, times);
            if (hasHappened && double.IsNaN(time))
            {
                Rows.LeaveOut(patient, account, "an onset without its time", columns);
            }
            else if (time < 0)
            {
                Rows.LeaveOut(patient, account, "an onset before the start of follow-up", columns);
            }
            else if (time > 0)
            {
                changes.Add(Rows[patient][0], time, Yes);
            }

            values[Rows[patient][0]] = time == 0 ? Yes : No;
        }

        return new(covariate, values) { History = changes.ToHistory() };
    }

    /// <param name="eachRow">The value of each row, with its gaps.</param>
    /// <param name="column">The covariate's columns, for the account.</param>
    /// <param name="keepsGaps">Whether a patient without a value at time 0 is kept.</param>
    public Variable Updated(Variable eachRow, string column, bool keepsGaps)
    {
        var values = new double[eachRow.Values.Length];
        var open = eachRow.Open is null ? null : new bool[values.Length];
        var changes = new Changes(values.Length);
        foreach (var patient in KeptPatients())
        {
            var rows = Rows[patient];
            if (HasTwoValuesAtOneTime(rows, eachRow.Values))
            {
                Rows.LeaveOut(patient, account, "two different values at one time", column);
                continue;
            }

            var initialRow = LastAtStart(rows, eachRow.Values);
            if (initialRow is null && !keepsGaps)
            {
                Rows.LeaveOut(patient, account, "missing value at time 0", column);
                continue;
            }

            values[rows[0]] = initialRow is null ? double.NaN : eachRow.Values[initialRow.Value];
            open?[rows[0]] = initialRow is not null && eachRow.Open![initialRow.Value];
            AddChanges(rows, eachRow.Values, values[rows[0]], changes);
        }

        NoteUndated(eachRow, column);
        return new(eachRow.Covariate, values, open) { History = changes.ToHistory() };
    }

    private static (bool HasHappened, double Time) Earliest(ReadOnlySpan<int> rows, RowRule? happened, double[] times)
    {
        var hasHappened = false;
        var earliest = double.NaN;
        foreach (var row in rows)
        {
            if (happened?.Matches(row) ?? !double.IsNaN(times[row]))
            {
                hasHappened = true;
                earliest = double.MinNumber(earliest, times[row]);
            }
        }

        return (hasHappened, earliest);
    }

    /// <summary>The time is read only where the onset happened. Elsewhere its cell may hold any word.</summary>
    private double[] OnsetTimes(OnsetRecipe onset, RowRule? happened)
    {
        var withOnset = account.Continued().Through(patients.Merged.Filled);
        for (var row = 0; happened is not null && row < account.Table.RowCount; row++)
        {
            if (!happened.Matches(row))
            {
                withOnset.LeaveOut(row, "no onset", column: "");
            }
        }

        return TimeReader.Read(onset.Time, withOnset, "onset.time").Years;
    }

    private IEnumerable<int> KeptPatients() =>
        Enumerable.Range(0, Rows.Count).Where(patient => !account.IsLeftOut(Rows[patient][0]));

    private bool IsMeasured(int row, double[] values) =>
        !double.IsNaN(values[row]) && !double.IsNaN(patients.VisitTimes![row]);

    private bool HasTwoValuesAtOneTime(ReadOnlySpan<int> rows, double[] values)
    {
        var times = patients.VisitTimes!;
        int? previous = null;
        foreach (var row in rows)
        {
            if (!IsMeasured(row, values))
            {
                continue;
            }

            if (previous is { } earlier && Times.Tied(times[earlier], times[row]) && values[earlier] != values[row])
            {
                return true;
            }

            previous = row;
        }

        return false;
    }

    /// <summary>The last row with a value at or before time 0.</summary>
    private int? LastAtStart(ReadOnlySpan<int> rows, double[] values)
    {
        int? last = null;
        foreach (var row in rows)
        {
            if (IsMeasured(row, values) && patients.VisitTimes![row] <= 0)
            {
                last = row;
            }
        }

        return last;
    }

    private void AddChanges(ReadOnlySpan<int> rows, double[] values, double initial, Changes changes)
    {
        var current = initial;
        foreach (var row in rows)
        {
            var time = patients.VisitTimes![row];
            if (IsMeasured(row, values) && time > 0 && values[row] != current)
            {
                current = values[row];
                changes.Add(rows[0], time, current);
            }
        }
    }

    private void NoteUndated(Variable eachRow, string column)
    {
        bool IsUndated(int row) =>
            !account.IsLeftOut(row) && double.IsNaN(patients.VisitTimes![row]) && !double.IsNaN(eachRow.Values[row]);

        var undated = RowTally.Of(account.Table, Enumerable.Range(0, eachRow.Values.Length).Where(IsUndated));
        if (undated.Count > 0)
        {
            account.Note(
                Notice.DoubtfulFollowUp,
                $"In {Prose.Count(undated.Count, "row")} ({undated.Lines}), {Prose.Quote(column)} has a value but the "
                    + "visit has no time, so that value is not used. Add the times of these visits."
            );
        }
    }

    /// <summary>Collects changes, in any order of rows but in order of time within each.</summary>
    private sealed class Changes(int rowCount)
    {
        private readonly List<(int Row, double Time, double Value)> all = [];

        public void Add(int row, double time, double value) => all.Add((row, time, value));

        public History ToHistory()
        {
            var first = new int[rowCount + 1];
            foreach (var change in all)
            {
                first[change.Row + 1]++;
            }

            for (var row = 0; row < rowCount; row++)
            {
                first[row + 1] += first[row];
            }

            var next = first[..^1];
            var times = new double[all.Count];
            var values = new double[all.Count];
            foreach (var change in all)
            {
                var position = next[change.Row]++;
                times[position] = change.Time;
                values[position] = change.Value;
            }

            return new(first, times, values);
        }
    }
}
