using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>w = 1 / G(min(U, l)-) for a patient whose state at l is known, and otherwise 0, with G estimated within strata.</summary>
public sealed class CensoringWeights
{
    private const double UnstableAbove = 20;

    private readonly Cohort cohort;
    private readonly Stratum[] strata;
    private readonly CensoringCurve[] curves;
    private readonly int[] stratumOf;
    private readonly double[] afterFollowUp;

    public CensoringWeights(Cohort cohort, Stratum[] strata)
    {
        (this.cohort, this.strata, stratumOf, afterFollowUp) = (
            cohort,
            strata,
            new int[cohort.Count],
            new double[cohort.Count]
        );
        curves = new CensoringCurve[strata.Length];
        for (var s = 0; s < strata.Length; s++)
        {
            var positions = strata[s].Positions;
            curves[s] =
                strata.Length == 1
                    ? new(cohort.Time, cohort.Cause)
                    : new(
                        Array.ConvertAll(positions, i => cohort.Time[i]),
                        Array.ConvertAll(positions, i => cohort.Cause[i])
                    );
            for (var own = 0; own < positions.Length; own++)
            {
                stratumOf[positions[own]] = s;
                afterFollowUp[positions[own]] = cohort.Cause[positions[own]] > 0 ? 1 / curves[s].BeforeEach[own] : 0;
            }
        }
    }

    /// <summary>The time up to which at least <paramref name="share"/> of every stratum stays uncensored.</summary>
    public double FollowedUntil(double share) => curves.Min(curve => curve.FirstBelow(share) ?? cohort.LongestFollowUp);

    public Horizon At(double horizon) =>
        new(horizon, cohort.FirstFrom(horizon), Array.ConvertAll(curves, curve => 1 / curve.Before(horizon)));

    /// <summary>Writes the weights at one horizon of the patients from position <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Horizon horizon, int from, Span<double> weights)
    {
        var ended = Math.Clamp(horizon.FirstFollowed - from, 0, weights.Length);
        afterFollowUp.AsSpan(from, ended).CopyTo(weights);
        for (var i = ended; i < weights.Length; i++)
        {
            weights[i] = horizon.WeightByStratum[stratumOf[from + i]];
        }
    }

    /// <summary>Refuses a horizon to which a stratum was not followed, and gives a notice when few were.</summary>
    public void Check(double[] horizons, List<Notice> notices)
    {
        var ends = Array.ConvertAll(curves, curve => curve.FirstBelow(double.Epsilon) ?? cohort.LongestFollowUp);
        var end = ends.Min();
        if (Array.FindIndex(horizons, horizon => !Times.AtMost(horizon, end)) is >= 0 and var late)
        {
            throw new RefusalException(
                $"Nobody{Among(end < cohort.LongestFollowUp ? Array.IndexOf(ends, end) : -1)} was followed to the horizon "
                    + $"{Prose.List(horizons[late..].Select(Prose.Number), "or", 6)}: follow-up ends at {Prose.Years(Math.Floor(end * 100) / 100)}. "
                    + (
                        late > 0
                            ? $"The last usable horizon is {Prose.Number(horizons[late - 1])}; remove the later ones."
                            : "Choose earlier horizons, or check the unit of time."
                    )
            );
        }

        var last = At(horizons[^1]).WeightByStratum;
        if (last.Max() is > UnstableAbove and var largest)
        {
            notices.Add(
                new(
                    Notice.UnstableWeights,
                    $"So few patients{Among(Array.IndexOf(last, largest))} were followed to {Prose.Years(horizons[^1])} that each "
                        + $"stands for {Prose.Number(Math.Round(largest))}. End the horizons by {Prose.Years(FollowedUntil(1 / UnstableAbove))} for a steadier fit."
                )
            );
        }
    }

    private string Among(int stratum) =>
        stratum < 0 || strata.Length == 1 ? "" : $" with {Prose.Quote(strata[stratum].Name)}";
}

/// <summary><c>FirstFollowed</c> is the position of the first patient whose follow-up reaches the horizon.</summary>
public sealed record Horizon(double Years, int FirstFollowed, double[] WeightByStratum);
