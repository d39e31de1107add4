using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The times at which delayed entry leaves nobody under observation. Deaths there go unseen, so survival across such
/// a time is not known.
/// </summary>
internal sealed class Observation(Cohort cohort)
{
    private readonly List<Interval> gaps = UnobservedPeriod.All(cohort);

    /// <summary>The earliest consecutive landmarks whose windows have somebody under observation throughout.</summary>
    public double[] FirstObservedRun(double[] landmarks, double window)
    {
        bool IsObserved(double landmark) => GapIn(landmark, window) is null;
        return [.. landmarks.SkipWhile(landmark => !IsObserved(landmark)).TakeWhile(IsObserved)];
    }

    /// <summary>Refuses the first landmark in whose window nobody is under observation at some time.</summary>
    public void Require(double[] landmarks, double window)
    {
        foreach (var landmark in landmarks)
        {
            if (GapIn(landmark, window) is { } gap)
            {
                var place = Times.AtMost(gap.From, landmark) ? "at" : "in part of the window of";
                throw new RefusalException(
                    $"Nobody is under observation {place} the landmark {Prose.Number(landmark)}: no patient is "
                        + $"followed between {Prose.Number(gap.From)} and {Prose.Years(gap.To)}. "
                        + "Choose 'landmarks' whose windows leave out that time, or check the 'entry'."
                );
            }
        }
    }

    private Interval? GapIn(double landmark, double window)
    {
        var index = gaps.FindIndex(gap =>
            !Times.AtMost(gap.To, landmark) && !Times.AtMost(landmark + window, gap.From)
        );
        return index < 0 ? null : gaps[index];
    }
}
