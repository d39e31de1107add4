using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>The figures that divide patients by their predictions: the calibration plot and the decision curve.</summary>
internal static class RiskGroups
{
    private const int Groups = 10;
    private const int FewestFlagged = 20;

    /// <summary>Tenths of the cohort. One with too few cases or controls, or not followed to the horizon, joins its neighbour.</summary>
    public static Calibration? Calibration(KnownOutcomes known, Ranking ranking, Quantity quantity, double time)
    {
        KnownOutcomes Between(int from, int to) => known.Among([.. ranking.Order[from..to].Order()]);
        List<int> edges = [0];
        for (var group = 1; group <= Groups; group++)
        {
            var end = Times.CountUpTo(
                ranking.Sorted,
                ranking.Sorted[Math.Max((int)((long)known.Count * group / Groups) - 1, 0)]
            );
            if (end > edges[^1] && Between(edges[^1], end) is { IsFollowed: true } own && PointAccuracy.CanCompare(own))
            {
                edges.Add(end);
            }
        }

        if (edges.Count < 2)
        {
            return null;
        }

        edges[^1] = known.Count;
        var points = edges
            .Zip(edges.Skip(1), (from, to) =>
            {
                var own = Between(from, to);
                var (mean, influence) = own.Mean(quantity == Quantity.Risk ? own.Case : own.TimeLost());
                return (
                    Predicted: Vectors.Sum(ranking.Sorted.AsSpan(from..to)) / (to - from),
                    Seen: PointAccuracy.ObservedMean(own, mean, influence, quantity)
                );
            })
            .ToArray();
        return new(
            time,
            [.. points.Select(point => point.Predicted)],
            [.. points.Select(point => point.Seen.Estimate)],
            [.. points.Select(point => point.Seen.Lower)],
            [.. points.Select(point => point.Seen.Upper)]
        );
    }

    /// <summary>Net benefit = true positives - false positives × p / (1 - p), per patient, at round thresholds p that enough patients reach.</summary>
    public static DecisionCurve? Decision(KnownOutcomes known, double[] risk, Ranking ranking, double time)
    {
        if (
            known.Count < FewestFlagged
            || !PointAccuracy.CanCompare(known)
            || Math.Min(ranking.Sorted[^FewestFlagged], 0.95) is not (> 1e-4 and var highest)
        )
        {
            return null;
        }

        var (thresholds, observed) = (Times.RoundGrid(0, highest, 40)[..^1], known.Mean(known.Case).Value);
        var benefits = Array.ConvertAll(thresholds, p =>
        {
            var (mean, influence) = known.Mean(known.Each(i => risk[i] >= p ? (known.Case[i] - p) / (1 - p) : 0));
            return Measurement.Plain(mean, KnownOutcomes.StandardError(influence));
        });
        return new(
            time,
            thresholds,
            [.. benefits.Select(own => own.Estimate)],
            [.. benefits.Select(own => own.Lower)],
            [.. benefits.Select(own => own.Upper)],
            Array.ConvertAll(thresholds, p => (observed - p) / (1 - p))
        );
    }
}
