using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>Round times that span most of the cause's events, and end while enough patients are followed.</summary>
internal static class DefaultHorizons
{
    private const double FirstQuantile = 0.1;
    private const double LastQuantile = 0.95;
    private const double LeastShareFollowed = 0.1;
    private const int Steps = 24;

    /// <summary>With fewer events, their quantiles say little about the period in which time is lost.</summary>
    private const int FewEvents = 20;

    /// <summary>
    /// So many patients, or a quarter of a small cohort, are followed past a tuned model's last horizon.
    /// </summary>
    private const int FewestFollowed = 10;

    public static double[] Of(Cohort cohort, int cause, CensoringWeights weights, bool isTuned)
    {
        double[] eventTimes = [.. cohort.Time.Where((_, i) => cohort.Cause[i] == cause)];
        var followed = weights.FollowedUntil(LeastShareFollowed);
        var last = Math.Min(Quantiles.OfSorted(eventTimes, LastQuantile), followed);
        if (!isTuned)
        {
            return Grid(eventTimes, last);
        }

        // Then each fold of a cross-validation reaches the last horizon too.
        var keepsPatients = cohort.Time[^Math.Clamp(cohort.Count / 4, 1, FewestFollowed)];
        var horizons = Grid(eventTimes, Math.Min(eventTimes.Length < FewEvents ? followed : last, keepsPatients));
        var holdsAnEvent = !Times.AtMost(horizons[^1], eventTimes[0]);
        return holdsAnEvent ? horizons : Grid(eventTimes, weights.FollowedUntil(double.Epsilon));
    }

    private static double[] Grid(double[] eventTimes, double last)
    {
        var first = Math.Min(Quantiles.OfSorted(eventTimes, FirstQuantile), last / 2);
        var gridWithEnds = Times.RoundGrid(first, last, Steps);
        return gridWithEnds[1..^1];
    }
}
