using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// One outcome of patients who have several rows. With visits it is that of the last row; otherwise the rows must
/// agree.
/// </summary>
internal sealed class MergedOutcome
{
    /// <summary>The share of patients whose rows may disagree before the file is taken to be of another kind.</summary>
    private const double MostDisagreeing = 0.1;

    private readonly OutcomeRecipe outcome;
    private readonly Patients patients;

    /// <summary>The outcome's columns that differ between some patient's rows.</summary>
    private readonly Column[] varying;
    private readonly Dictionary<Column, Column> fromLastRow = [];
    private readonly int[]? lastRows;

    public MergedOutcome(OutcomeRecipe outcome, Patients patients, RowAccount account)
    {
        this.outcome = outcome;
        this.patients = patients;
        var columns = outcome.Time.EndColumns().Concat(outcome.StatusColumns()).Select(account.FileColumn);
        varying = [.. columns.Distinct().Where(Varies)];
        if (patients.VisitTimes is null || varying.Length == 0)
        {
            return;
        }

        lastRows = [.. Enumerable.Range(0, patients.Rows.Count).Select(LastRow)];
        foreach (var column in varying)
        {
            fromLastRow[column] = patients.Merged.FromRows(column, patient => lastRows[patient]);
        }
    }

    /// <summary>The column with one cell for each patient.</summary>
    public Column Merge(Column column) => fromLastRow.GetValueOrDefault(column) ?? patients.Merged.First(column);

    public void LeaveOutDisagreeing(RowAccount account)
    {
        if (varying.Length == 0)
        {
            return;
        }

        var rows = patients.Rows;
        var disagrees = lastRows is null ? DisagreementOfAnyRows(account) : HasRivalLastRow;
        var kept = Enumerable.Range(0, rows.Count).Where(patient => !account.IsLeftOut(rows[patient][0])).ToList();
        var disagreeing = kept.Where(disagrees).ToList();
        if (disagreeing.Count > MostDisagreeing * kept.Count)
        {
            throw Refusal(RowTally.Of(account.Table, disagreeing.Select(patient => rows[patient][0])), kept.Count);
        }

        var columns = account.NameOf(varying.Select(column => column.Name));
        foreach (var patient in disagreeing)
        {
            rows.LeaveOut(patient, account, "a patient's rows disagree about the outcome", columns);
        }
    }

    /// <summary>
    /// Where a rule gives a meaning to an empty cell, that of the last row counts like any other value.
    /// </summary>
    private bool Varies(Column column)
    {
        var listsEmptyCell = outcome.ValuesListedFor(column.Name).Any(string.IsNullOrWhiteSpace);
        return (listsEmptyCell && patients.VisitTimes is not null) || patients.Merged.Varies(column);
    }

    private bool HasOutcome(int row)
    {
        foreach (var column in varying)
        {
            if (patients.Merged.HasValue(column, row))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The latest row that says anything of the outcome. A row without a time counts if no other does.
    /// </summary>
    private int LastRow(int patient)
    {
        var rows = patients.Rows[patient];
        int? last = null;
        foreach (var row in rows)
        {
            var hasTime = !double.IsNaN(patients.VisitTimes![row]);
            if (HasOutcome(row) && (hasTime || last is null))
            {
                last = row;
            }
        }

        return last ?? rows[^1];
    }

    /// <summary>Whether a row that may be as late as the last one gives another outcome.</summary>
    private bool HasRivalLastRow(int patient)
    {
        var last = lastRows![patient];
        var times = patients.VisitTimes!;
        foreach (var row in patients.Rows[patient])
        {
            var mayBeAsLate = double.IsNaN(times[row]) || Times.Tied(times[row], times[last]);
            if (row != last && mayBeAsLate && HasOutcome(row) && !Agree(row, last))
            {
                return true;
            }
        }

        return false;
    }

    private bool Agree(int row, int other) => varying.All(column => patients.Merged.Agree(column, row, other));

    /// <summary>Compares what the rows mean, so that "dead" and "died" agree where one cause lists both.</summary>
    private Func<int, bool> DisagreementOfAnyRows(RowAccount account)
    {
        var eachRow = account.Continued().Through(patients.Merged.Filled);
        var followUp = FollowUpReader.Read(outcome with { Entry = null }, eachRow);
        bool IsSame(int row, int other) =>
            followUp.Cause[row] == followUp.Cause[other] && followUp.Time[row].Equals(followUp.Time[other]);

        return patient =>
        {
            var rows = patients.Rows[patient];
            foreach (var row in rows)
            {
                if (!IsSame(row, rows[0]))
                {
                    return true;
                }
            }

            return false;
        };
    }

    private RefusalException Refusal(RowTally disagreeing, int patientCount)
    {
        var columns = Prose.List(varying.Select(column => Prose.Quote(column.Name)));
        var remedy = lastRows is null
            ? "If each row is a visit or a spell of follow-up, give its time as 'visits'."
            : "Check that 'visits' gives each of a patient's rows a time of its own.";
        return new(
            $"The rows of {disagreeing.Patients}, out of {patientCount:N0}, disagree about the outcome in {columns}. "
                + $"{remedy} If the rows are different endpoints, keep one with 'exclude'. "
                + "Otherwise check that 'patient' names the right column.",
            "patient"
        );
    }
}
