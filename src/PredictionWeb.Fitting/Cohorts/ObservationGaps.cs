namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// With delayed entry there may be times at which nobody is under observation. The cohort says nothing of the risk
/// then, and so nothing of survival beyond them.
/// </summary>
internal static class ObservationGaps
{
    /// <summary>A gap of a day or two comes from how dates are recorded.</summary>
    private const double NegligibleYears = 2.5 / TimeReader.DaysPerYear;
    private const double LongestBridgedYears = 1;

    /// <summary>Refuses a long gap that most patients enter after. Any other gap gets a notice.</summary>
    public static void Check(OutcomeRecords outcome, RowAccount account)
    {
        if (outcome.FollowUp.Entry is not { } entry)
        {
            return;
        }

        int[] rows = [.. outcome.Rows];
        Array.Sort(Variable.Gather(entry, rows), rows);

        var observedUntil = 0.0;
        var isNoted = false;
        foreach (var (enteredBefore, row) in rows.Index())
        {
            var gap = entry[row] - observedUntil;
            var isBeforeMostPatients = 2 * enteredBefore < rows.Length;
            if (gap > LongestBridgedYears && isBeforeMostPatients)
            {
                throw new RefusalException(
                    $"{Finding(outcome, observedUntil, row, account)} Survival beyond then cannot be estimated. "
                        + "Add patients who were followed then, choose an earlier 'since', or count time from entry.",
                    "outcome.entry"
                );
            }

            if (gap > NegligibleYears && !isNoted)
            {
                isNoted = true;
                account.Note(
                    Notice.DoubtfulFollowUp,
                    $"{Finding(outcome, observedUntil, row, account)} The risk in that time is unknown, so survival "
                        + "beyond it may be too high. Add patients who were followed then, "
                        + "or choose an earlier 'since'.",
                    outcome.Model
                );
            }

            observedUntil = Math.Max(observedUntil, outcome.FollowUp.Time[row]);
        }
    }

    private static string Finding(OutcomeRecords outcome, double start, int nextRow, RowAccount account)
    {
        var entryColumns = outcome.Recipe.Entry?.EndColumns() ?? [outcome.Recipe.Time.From!];
        return $"Nobody is under observation from {Prose.Number(Math.Round(start, 2))} to "
            + $"{Prose.Years(outcome.FollowUp.Entry![nextRow])}, when the patient on line "
            + $"{account.Table.LineOf(nextRow)} enters by {Prose.Quote(account.NameOf(entryColumns))}.";
    }
}
