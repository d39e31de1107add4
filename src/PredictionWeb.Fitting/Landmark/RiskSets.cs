using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Who is at risk on (s, s + w]. The patients from position <c>First</c> on outlive s, and those from <c>Beyond</c>
/// on outlive s + w too. The death times numbered from <c>FirstDeath</c> to before <c>EndDeath</c> fall in the window.
/// </summary>
public sealed record RiskSet(double Landmark, int First, int Beyond, int FirstDeath, int EndDeath);

/// <summary>
/// The risk sets of all landmarks as positions in one sorted cohort, in place of a stacked copy for each.
/// </summary>
public sealed class RiskSets
{
    private readonly Cohort cohort;
    private readonly double window;

    /// <summary>
    /// <paramref name="span"/> is that of an existing model, whose landmarks may have reached further.
    /// </summary>
    public RiskSets(Cohort cohort, double[] landmarks, double window, double? span = null)
    {
        this.cohort = cohort;
        this.window = window;
        Died = cohort.Events();
        Died.AsSpan(0, cohort.FirstAfter(landmarks[0])).Clear();
        Died.AsSpan(cohort.FirstAfter(landmarks[^1] + window)).Clear();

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
            if (Died[i] && !isListed)
            {
                deathTimes.Add(cohort.Time[i]);
                firstAtRisk.Add(firstTied);
            }
        }

        DeathTimes = [.. deathTimes];
        FirstAtRisk = [.. firstAtRisk];
        DeathsUpTo = new int[cohort.Count];
        for (var death = 0; death < DeathTimes.Length; death++)
        {
            DeathsUpTo.AsSpan(ExitingFrom(death)).Fill(death + 1);
        }

        All = Array.ConvertAll(landmarks, At);
        Span = span ?? (landmarks.Length == 1 ? 1 : landmarks[^1] - landmarks[0]);
    }

    public RiskSet[] All { get; }

    public double Span { get; }

    /// <summary>Who died within some window.</summary>
    public bool[] Died { get; }

    /// <summary>The distinct times of those deaths.</summary>
    public double[] DeathTimes { get; }

    /// <summary>For each death time, the position of the first patient whose follow-up reaches it.</summary>
    public int[] FirstAtRisk { get; }

    /// <summary>For each patient, how many death times the follow-up reaches.</summary>
    public int[] DeathsUpTo { get; }

    public RiskSet At(double s) =>
        new(
            s,
            cohort.FirstAfter(s),
            cohort.FirstAfter(s + window),
            Times.CountUpTo(DeathTimes, s),
            Times.CountUpTo(DeathTimes, s + window)
        );

    /// <summary>r = s / span, in which the effects are polynomials.</summary>
    public double Scaled(RiskSet set) => set.Landmark / Span;

    /// <summary>The positions of those whose follow-up reaches this death time but not the next.</summary>
    public Range ExitingFrom(int death)
    {
        var isLast = death == FirstAtRisk.Length - 1;
        var end = isLast ? cohort.Count : FirstAtRisk[death + 1];
        return FirstAtRisk[death]..end;
    }

    public int AtRisk(RiskSet set) => cohort.Count - set.First;

    public int Deaths(RiskSet set) => Died.AsSpan(set.First..set.Beyond).Count(true);
}
