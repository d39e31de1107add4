using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// G, the probability that an event-free patient of one stratum is under observation. With delayed entry it is
/// Y(t) / (n S(t-)), where Y counts those under observation and S is the Kaplan-Meier estimate on them. Without, that
/// is the censoring curve.
/// </summary>
internal sealed class ObservedShare
{
    private readonly double[] exits;
    private readonly CensoringCurve? censoring;

    /// <summary>Ascending, and so not in the order of the exits.</summary>
    private readonly double[] entries = [];

    /// <summary>S once the first k patients have left, for each k that does not divide a tie.</summary>
    private readonly double[] survival = [];

    public ObservedShare(Cohort cohort, int[] positions)
    {
        var isWholeCohort = positions.Length == cohort.Count;
        exits = isWholeCohort ? cohort.Time : Variable.Gather(cohort.Time, positions);
        var causes = isWholeCohort ? cohort.Cause : Variable.Gather(cohort.Cause, positions);
        if (cohort.Entry is null)
        {
            censoring = new(exits, causes);
            BeforeEach = censoring.BeforeEach;
            return;
        }

        entries = [.. Variable.Gather(cohort.Entry, positions).Order()];
        survival = KaplanMeier(causes);
        BeforeEach = Array.ConvertAll(exits, Before);
    }

    /// <summary>G(U-) at each patient's own follow-up.</summary>
    public double[] BeforeEach { get; }

    /// <summary>G(t-). Once everybody has had an event, nobody is left to be missed, and it is 1.</summary>
    public double Before(double time)
    {
        if (censoring is not null)
        {
            return censoring.Before(time);
        }

        var eventFree = survival[Times.CountBefore(exits, time)];
        return eventFree > 0 ? UnderObservation(time) / (exits.Length * eventFree) : 1;
    }

    /// <summary>
    /// The time after which G stays below a share of its highest value; null if it never falls so far.
    /// </summary>
    public double? FallsBelow(double share)
    {
        if (censoring is not null)
        {
            return censoring.FirstBelow(share);
        }

        var level = share * BeforeEach.Max();
        var last = Array.FindLastIndex(BeforeEach, value => value >= level);
        var everybodyHadEvent = last == exits.Length - 1 && survival[^1] == 0;
        return everybodyHadEvent ? null : exits[last];
    }

    /// <summary>
    /// The time at which everybody under observation had had an event, if others entered later. S is then 0, and those
    /// patients would have no weight.
    /// </summary>
    public double? Exhausted()
    {
        var left = Array.IndexOf(survival, 0);
        return left > 0 && exits[left - 1] < exits[^1] ? exits[left - 1] : null;
    }

    private int UnderObservation(double time) => Times.CountBefore(entries, time) - Times.CountBefore(exits, time);

    private double[] KaplanMeier(int[] causes)
    {
        var estimate = new double[exits.Length + 1];
        estimate[0] = 1;
        var atRisk = 0;
        for (var k = 0; k < exits.Length; k++)
        {
            if (k == 0 || exits[k] != exits[k - 1])
            {
                atRisk = UnderObservation(exits[k]);
            }

            // Tied events are taken one at a time, which gives the same product.
            estimate[k + 1] = estimate[k];
            if (causes[k] > 0)
            {
                estimate[k + 1] *= 1 - 1.0 / atRisk;
                atRisk--;
            }
        }

        return estimate;
    }
}
