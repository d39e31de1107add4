using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// w = 1 / G(min(U, l)-) for a patient whose state at l is known, and otherwise 0, with G estimated within strata.
/// A patient who enters at l or later has no weight there.
/// </summary>
public sealed class CensoringWeights
{
    private const double UnstableAbove = 20;
    private const int MostHorizonsListed = 6;

    private readonly Cohort cohort;
    private readonly Stratum[] strata;
    private readonly ObservedShare[] curves;
    private readonly int[] stratumOf;
    private readonly double[] weightAfterExit;

    public CensoringWeights(Cohort cohort, Stratum[] strata)
    {
        this.cohort = cohort;
        this.strata = strata;
        stratumOf = new int[cohort.Count];
        weightAfterExit = new double[cohort.Count];
        curves = Array.ConvertAll(strata, stratum => new ObservedShare(cohort, stratum.Positions));
        for (var stratum = 0; stratum < strata.Length; stratum++)
        {
            var positions = strata[stratum].Positions;
            for (var k = 0; k < positions.Length; k++)
            {
                var patient = positions[k];
                var hadEvent = cohort.Cause[patient] > 0;
                stratumOf[patient] = stratum;
                weightAfterExit[patient] = hadEvent ? 1 / curves[stratum].BeforeEach[k] : 0;
            }
        }
    }

    /// <summary>The time up to which at least <paramref name="share"/> of every stratum stays uncensored.</summary>
    public double FollowedUntil(double share) => curves.Min(curve => curve.FallsBelow(share) ?? cohort.LongestFollowUp);

    /// <summary>
    /// Whether every stratum is observed up to the horizon, with no weight so large as to get a notice.
    /// </summary>
    public bool AreStableUntil(double horizon)
    {
        var hasGap = strata.Any(stratum => UnobservedPeriod.First(cohort, horizon, stratum.Positions) is not null);
        var isExhausted = curves.Any(curve => curve.Exhausted() is not null);
        var isFollowed = !hasGap && !isExhausted && Times.AtMost(horizon, FollowedUntil(double.Epsilon));
        return isFollowed && Math.Max(At(horizon).WeightByStratum.Max(), LargestEventWeight(horizon)) <= UnstableAbove;
    }

    public Horizon At(double horizon) =>
        new(horizon, cohort.FirstFrom(horizon), Array.ConvertAll(curves, curve => 1 / curve.Before(horizon)));

    /// <summary>Writes the weights at one horizon of the patients from position <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Horizon horizon, int from, Span<double> weights)
    {
        var ended = Math.Clamp(horizon.FirstFollowed - from, 0, weights.Length);
        weightAfterExit.AsSpan(from, ended).CopyTo(weights);
        for (var i = ended; i < weights.Length; i++)
        {
            weights[i] = horizon.WeightByStratum[stratumOf[from + i]];
        }

        for (var i = ended; cohort.Entry is not null && i < weights.Length; i++)
        {
            if (Times.AtMost(horizon.Years, cohort.Entry[from + i]))
            {
                weights[i] = 0;
            }
        }
    }

    /// <summary>Refuses a horizon to which a stratum was not followed, and gives a notice when few were.</summary>
    public void Check(double[] horizons, List<Notice> notices)
    {
        RequireFollowUp(horizons);
        RequireObservation(horizons[^1]);

        var lastWeights = At(horizons[^1]).WeightByStratum;
        var largest = lastWeights.Max();
        if (largest > UnstableAbove)
        {
            var group = DescribeStratum(Array.IndexOf(lastWeights, largest));
            var message =
                $"So few patients{group} were followed to {Prose.Years(horizons[^1])} "
                + $"that each represents {Prose.Number(Math.Round(largest))} patients. "
                + $"End the horizons by {Prose.Years(FollowedUntil(1 / UnstableAbove))} for a more stable fit.";
            notices.Add(new(Notice.UnstableWeights, message));
        }
        else if (LargestEventWeight(horizons[^1]) > UnstableAbove)
        {
            var message =
                "So few patients were under observation at some times that one event represents "
                + $"{Prose.Number(Math.Round(LargestEventWeight(horizons[^1])))} patients. "
                + "Add patients who were followed from time 0 for a more stable fit.";
            notices.Add(new(Notice.UnstableWeights, message));
        }
    }

    private void RequireFollowUp(double[] horizons)
    {
        var ends = Array.ConvertAll(curves, curve => curve.FallsBelow(double.Epsilon) ?? cohort.LongestFollowUp);
        var end = ends.Min();
        var firstTooLate = Array.FindIndex(horizons, horizon => !Times.AtMost(horizon, end));
        if (firstTooLate < 0)
        {
            return;
        }

        var group = end < cohort.LongestFollowUp ? DescribeStratum(Array.IndexOf(ends, end)) : "";
        var tooLate = Prose.List(horizons[firstTooLate..].Select(Prose.Number), "or", MostHorizonsListed);
        var endRoundedDown = Math.Floor(end * 100) / 100;
        var remedy =
            firstTooLate > 0
                ? $"The last usable horizon is {Prose.Number(horizons[firstTooLate - 1])}; remove the later ones."
                : "Choose earlier horizons, or check the unit of time.";
        throw new RefusalException(
            $"Nobody{group} was followed to the horizon {tooLate}: "
                + $"follow-up ends at {Prose.Years(endRoundedDown)}. {remedy}"
        );
    }

    /// <summary>With delayed entry, refuses a time before the horizon at which a stratum has nobody left.</summary>
    private void RequireObservation(double horizon)
    {
        for (var stratum = 0; stratum < strata.Length; stratum++)
        {
            if (UnobservedPeriod.First(cohort, horizon, strata[stratum].Positions) is { } gap)
            {
                throw UnobservedPeriod.Refusal(gap, DescribeStratum(stratum));
            }

            if (curves[stratum].Exhausted() is { } time && time < horizon)
            {
                throw new RefusalException(
                    $"Everybody{DescribeStratum(stratum)} who was under observation at {Prose.Years(time)} had an "
                        + "event then, so the patients who entered later cannot be weighted. "
                        + "Add patients who were followed from time 0, or count time from a later origin."
                );
            }
        }
    }

    /// <summary>The largest weight of an event before the horizon. Late entry makes early events weigh much.</summary>
    private double LargestEventWeight(double horizon) =>
        weightAfterExit.Take(cohort.FirstFrom(horizon)).DefaultIfEmpty().Max();

    private string DescribeStratum(int stratum) =>
        strata.Length == 1 ? "" : $" with {Prose.Quote(strata[stratum].Name)}";
}

/// <summary><c>FirstFollowed</c> is the position of the first patient whose follow-up reaches the horizon.</summary>
public sealed record Horizon(double Years, int FirstFollowed, double[] WeightByStratum);
