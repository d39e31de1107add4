namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// With delayed entry, the periods in which nobody is under observation. No data show the risk there.
/// </summary>
internal static class UnobservedPeriod
{
    /// <summary>
    /// A gap is ignored up to this share of the period modelled, as before the first of many entries.
    /// </summary>
    private const double NegligibleShare = 0.01;

    /// <summary>The gaps in ascending order, in the cohort or among some ascending positions.</summary>
    public static List<Interval> All(Cohort cohort, int[]? positions = null)
    {
        if (cohort.Entry is not { } entry)
        {
            return [];
        }

        positions ??= [.. Enumerable.Range(0, cohort.Count)];

        // Whoever leaves after a gap entered after it, so it ends at the earliest entry of those who leave later.
        List<Interval> gaps = [];
        var earliestEntry = double.PositiveInfinity;
        for (var k = positions.Length - 1; k >= 0; k--)
        {
            earliestEntry = Math.Min(earliestEntry, entry[positions[k]]);
            var lastExit = k > 0 ? cohort.Time[positions[k - 1]] : 0;
            if (!Times.AtMost(earliestEntry, lastExit))
            {
                gaps.Add(new(lastExit, earliestEntry));
            }
        }

        gaps.Reverse();
        return gaps;
    }

    /// <summary>The first gap that is not negligible before <paramref name="end"/>.</summary>
    public static Interval? First(Cohort cohort, double end, int[]? positions = null) =>
        All(cohort, positions).Find(gap => Math.Min(gap.To, end) - gap.From > NegligibleShare * end);

    /// <summary>Refuses a gap before <paramref name="end"/>.</summary>
    public static void RequireNone(Cohort cohort, double end)
    {
        if (First(cohort, end) is { } gap)
        {
            throw Refusal(gap, group: "");
        }
    }

    public static RefusalException Refusal(Interval gap, string group)
    {
        var remedy =
            gap.From > 0
                ? "End the model's times before that, or add patients who were followed then."
                : "Add patients who were followed from time 0, or count time from a later origin.";
        return new(
            $"Nobody{group} is under observation from {Prose.Number(Math.Round(gap.From, 3))} to "
                + $"{Prose.Years(Math.Round(gap.To, 3))}, so the risk in that period cannot be estimated. "
                + $"Check the outcome's 'entry' or 'since'. {remedy}"
        );
    }
}
