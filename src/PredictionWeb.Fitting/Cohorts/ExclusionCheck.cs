namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Reports the rows left out, and whether leaving them out changes the outcome of the cohort.</summary>
internal static class ExclusionCheck
{
    /// <summary>To lose this many patients of one status, and to keep none, is never chance.</summary>
    private const int NeverChance = 10;
    private const double TooUnlikely = 0.01;

    /// <summary>A sharp difference in the share with an event is at least this large, and has p below 0.001.</summary>
    private const double SharpDifference = 0.2;
    private const double CriticalZ = 3.29;
    private const int FewestCompared = 10;

    /// <param name="outcome">The outcome, with the patients used.</param>
    /// <param name="firstRows">The row that stands for each patient, whether used or not.</param>
    /// <param name="account">The account of this outcome.</param>
    public static void Check(OutcomeRecords outcome, int[] firstRows, RowAccount account)
    {
        var exclusions = account.Exclusions();
        Report(outcome, exclusions.Sum(exclusion => exclusion.Rows), account);

        var status = outcome.FollowUp.Status;
        var kept = new StatusCounts();
        foreach (var row in outcome.Rows)
        {
            kept.Add(status[row]);
        }

        var lost = Array.ConvertAll(exclusions, _ => new StatusCounts());
        foreach (var row in firstRows)
        {
            if (account.ReasonOf(row) is { } reason && !FollowUpReader.IsUnobserved(exclusions[reason].Reason))
            {
                lost[reason].Add(status[row]);
            }
        }

        RequireSomeKept(kept, lost, counts => counts.Censored, "censored patient", account);
        RequireSomeKept(kept, lost, counts => counts.Events, "patient with an event", account);
        foreach (var (reason, counts) in lost.Index().Where(entry => DifferSharply(entry.Item, kept)))
        {
            account.Note(
                Notice.UnevenExclusion,
                $"Of the patients left out for one reason, {counts.EventPercent} had an event, against "
                    + $"{kept.EventPercent} of those used ({account.Describe(reason)}). Unless the calculator is not "
                    + "meant for such patients, this biases it. Complete those rows, or change the recipe.",
                outcome.Model
            );
        }
    }

    private static void Report(OutcomeRecords outcome, int leftOut, RowAccount account)
    {
        if (outcome.Rows.Length == 0)
        {
            throw new RefusalException(
                leftOut == 0
                    ? "The file has a header but no patients. Export it again with its rows."
                    : $"No row can be used. {account.Describe()}. Check the recipe against the file."
            );
        }

        if (leftOut > 0)
        {
            account.Note(
                Notice.RowsExcluded,
                $"Left out {(outcome.Model is null ? "" : "a further ")}{Prose.Count(leftOut, "row")} of "
                    + $"{account.Table.RowCount:N0}. {account.Describe()}.",
                outcome.Model
            );
        }
    }

    private static void RequireSomeKept(
        StatusCounts kept,
        StatusCounts[] lost,
        Func<StatusCounts, int> withStatus,
        string patient,
        RowAccount account
    )
    {
        var lostWithStatus = lost.Sum(withStatus);
        if (withStatus(kept) > 0 || lostWithStatus == 0)
        {
            return;
        }

        var allLost = lost.Sum(counts => counts.Total);
        var chance = Math.Pow((double)allLost / (allLost + kept.Total), lostWithStatus);
        if (lostWithStatus < NeverChance && chance > TooUnlikely)
        {
            return;
        }

        var reasons = lost.Index().Where(entry => withStatus(entry.Item) > 0).Select(entry => entry.Index);
        throw new RefusalException(
            $"Every {patient} would be left out, so the results would be wrong. "
                + $"{string.Join("; ", reasons.Select(account.Describe))}. "
                + "If follow-up ends in another column for them, such as the date last seen, add that column to the "
                + "time. Otherwise remove the exclusion or the covariate that leaves them out.",
            "outcome"
        );
    }

    private static bool DifferSharply(StatusCounts lost, StatusCounts kept)
    {
        if (lost.Total < FewestCompared || kept.Total < FewestCompared)
        {
            return false;
        }

        var pooled = (double)(lost.Events + kept.Events) / (lost.Total + kept.Total);
        var standardError = Math.Sqrt(pooled * (1 - pooled) * (1.0 / lost.Total + 1.0 / kept.Total));
        var difference = Math.Abs(lost.EventShare - kept.EventShare);
        return difference >= SharpDifference && difference > CriticalZ * standardError;
    }

    private sealed class StatusCounts
    {
        public int Events { get; private set; }

        public int Censored { get; private set; }

        public int Total => Events + Censored;

        public double EventShare => (double)Events / Total;

        public string EventPercent => $"{Prose.Number(Math.Round(100 * EventShare))}%";

        public void Add(int status)
        {
            Events += status > 0 ? 1 : 0;
            Censored += status == 0 ? 1 : 0;
        }
    }
}
