using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Who is at risk on (s, s + w]. The patients from position <c>First</c> on outlive s, and those from <c>Beyond</c>
/// on outlive s + w too. The death times numbered from <c>FirstDeath</c> to before <c>EndDeath</c> fall in the window.
/// </summary>
public sealed record RiskSet(double Landmark, int First, int Beyond, int FirstDeath, int EndDeath);

/// <summary>The landmarks numbered from <c>First</c> to before <c>End</c>.</summary>
public readonly record struct LandmarkRun(int First, int End)
{
    public int Length => Math.Max(End - First, 0);

    public LandmarkRun Within(LandmarkRun other) => new(Math.Max(First, other.First), Math.Min(End, other.End));
}

/// <summary>
/// The risk sets of all landmarks as positions in one sorted cohort, in place of a stacked copy for each. All causes
/// share them, so a death time here is the time of an event of any cause.
/// </summary>
public sealed class RiskSets
{
    /// <summary>For each patient, how many landmarks lie before the end of follow-up.</summary>
    private readonly int[] landmarksOutlived;

    /// <summary>For each patient, how many windows end before the end of follow-up.</summary>
    private readonly int[] windowsOutlived;

    /// <summary>For each patient, how many windows have ended at entry; null without delayed entry.</summary>
    private readonly int[]? windowsMissed;

    /// <summary>
    /// <paramref name="span"/> is that of an existing model, whose landmarks may have reached further.
    /// </summary>
    public RiskSets(Cohort cohort, double[] landmarks, double window, double? span = null)
    {
        Cohort = cohort;
        Landmarks = landmarks;
        Window = window;
        (DeathTimes, FirstAtRisk) = DistinctDeaths(cohort, Died(cause: null));
        DeathsUpTo = CountsReached(FirstAtRisk);
        All = Array.ConvertAll(landmarks, At);
        Span = span ?? (landmarks.Length == 1 ? 1 : landmarks[^1] - landmarks[0]);
        landmarksOutlived = CountsReached(Array.ConvertAll(All, set => set.First));
        windowsOutlived = CountsReached(Array.ConvertAll(All, set => set.Beyond));
        if (cohort.Entry is { } entries)
        {
            var windowEnds = Array.ConvertAll(landmarks, s => s + window);
            windowsMissed = Array.ConvertAll(entries, entry => Times.CountUpTo(windowEnds, entry));
            DeathsBeforeEntry = [.. entries.Select(DeathsMissed)];
        }
    }

    public Cohort Cohort { get; }

    public double[] Landmarks { get; }

    public double Window { get; }

    public RiskSet[] All { get; }

    public double Span { get; }

    /// <summary>The distinct times of the deaths within some window.</summary>
    public double[] DeathTimes { get; }

    /// <summary>For each death time, the position of the first patient whose follow-up reaches it.</summary>
    public int[] FirstAtRisk { get; }

    /// <summary>For each patient, how many death times the follow-up reaches.</summary>
    public int[] DeathsUpTo { get; }

    /// <summary>For each patient, how many death times lie at or before entry; null without delayed entry.</summary>
    public int[]? DeathsBeforeEntry { get; }

    /// <summary>Who had the given cause, or any event if it is null, within some window.</summary>
    public bool[] Died(int? cause)
    {
        var died = Cohort.Events(cause);
        died.AsSpan(0, Cohort.FirstAfter(Landmarks[0])).Clear();
        died.AsSpan(Cohort.FirstAfter(Landmarks[^1] + Window)).Clear();
        return died;
    }

    public RiskSet At(double s) =>
        new(
            s,
            Cohort.FirstAfter(s),
            Cohort.FirstAfter(s + Window),
            Times.CountUpTo(DeathTimes, s),
            Times.CountUpTo(DeathTimes, s + Window)
        );

    /// <summary>r = s / span, in which the effects are polynomials.</summary>
    public double Scaled(RiskSet set) => set.Landmark / Span;

    /// <summary>The landmarks in whose windows a patient is under observation for some time.</summary>
    public LandmarkRun AtRisk(int patient) => new(windowsMissed?[patient] ?? 0, landmarksOutlived[patient]);

    /// <summary>The landmarks whose windows hold the end of a patient's follow-up.</summary>
    public LandmarkRun HoldingExit(int patient) => new(windowsOutlived[patient], landmarksOutlived[patient]);

    public LandmarkCount[] Counts()
    {
        LandmarkCount CountAt(RiskSet set, int landmark)
        {
            var enteringLater = windowsMissed?.Count(missed => missed > landmark) ?? 0;
            var causes = Cohort.Cause.AsSpan(set.First..set.Beyond);
            return new(set.Landmark, Cohort.Count - set.First - enteringLater, causes.Length - causes.Count(0));
        }

        return [.. All.Select(CountAt)];
    }

    private static (double[] Times, int[] FirstAtRisk) DistinctDeaths(Cohort cohort, bool[] died)
    {
        var deathTimes = new List<double>();
        var firstAtRisk = new List<int>();
        var firstTied = 0;
        for (var i = 0; i < cohort.Count; i++)
        {
            if (cohort.Time[i] != cohort.Time[firstTied])
            {
                firstTied = i;
            }

            var isListed = firstAtRisk.Count > 0 && firstAtRisk[^1] == firstTied;
            if (died[i] && !isListed)
            {
                deathTimes.Add(cohort.Time[i]);
                firstAtRisk.Add(firstTied);
            }
        }

        return ([.. deathTimes], [.. firstAtRisk]);
    }

    /// <summary>A patient is at risk at their own exit, however little it lies after their entry.</summary>
    private int DeathsMissed(double entry, int patient) =>
        Math.Min(Times.CountUpTo(DeathTimes, entry), Times.CountBefore(DeathTimes, Cohort.Time[patient]));

    /// <summary>For each patient, how many of the ascending positions are at or before the patient's own.</summary>
    private int[] CountsReached(int[] positions)
    {
        var counts = new int[Cohort.Count];
        for (var k = 0; k < positions.Length; k++)
        {
            var end = k + 1 < positions.Length ? positions[k + 1] : counts.Length;
            counts.AsSpan(positions[k]..end).Fill(k + 1);
        }

        return counts;
    }
}
