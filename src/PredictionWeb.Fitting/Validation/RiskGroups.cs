using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// The figures that divide patients by their predictions: the calibration plot and the decision curve.
/// </summary>
internal static class RiskGroups
{
    private const int Groups = 10;
    private const int FewestFlagged = 20;
    private const int ThresholdSteps = 40;
    private const double MaxThreshold = 0.95;
    private const double NegligibleRisk = 1e-4;

    /// <summary>
    /// Tenths of the cohort. One with too few cases or controls, or not followed to the horizon, joins its neighbour.
    /// </summary>
    public static Calibration? Calibration(
        KnownOutcomes known,
        double[] predictions,
        Ranking ranking,
        Quantity quantity,
        double time
    )
    {
        var edges = GroupEdges(known, ranking);
        var groups = edges.Count - 1;
        if (groups == 0)
        {
            return null;
        }

        var predicted = new double[groups];
        var observed = new Measurement[groups];
        for (var k = 0; k < groups; k++)
        {
            var members = Between(ranking, edges[k], edges[k + 1]);
            var group = known.Among(members);
            var (mean, influence) = group.Mean(quantity == Quantity.Risk ? group.Case : group.TimeLost());
            predicted[k] = group.MeanPrediction(Vectors.Select(predictions, members)).Value;
            observed[k] = PointAccuracy.ObservedMean(group, mean, influence, quantity);
        }

        return new(
            time,
            predicted,
            [.. observed.Select(point => point.Estimate)],
            [.. observed.Select(point => point.Lower)],
            [.. observed.Select(point => point.Upper)]
        );
    }

    /// <summary>
    /// Net benefit = true positives - false positives × p / (1 - p), per patient, at round thresholds p that enough
    /// patients reach.
    /// </summary>
    public static DecisionCurve? Decision(KnownOutcomes known, double[] risk, Ranking ranking, double time)
    {
        if (known.Count < FewestFlagged || !PointAccuracy.CanCompare(known))
        {
            return null;
        }

        var highest = Math.Min(ranking.Sorted[^FewestFlagged], MaxThreshold);
        if (highest <= NegligibleRisk)
        {
            return null;
        }

        var thresholds = Times.RoundGrid(0, highest, ThresholdSteps)[..^1];
        var observed = known.Mean(known.Case).Value;
        var benefits = Array.ConvertAll(thresholds, p =>
        {
            var (mean, influence) = known.Mean(known.Each(i => risk[i] >= p ? (known.Case[i] - p) / (1 - p) : 0));
            return Measurement.Plain(mean, KnownOutcomes.StandardError(influence));
        });
        return new(
            time,
            thresholds,
            [.. benefits.Select(benefit => benefit.Estimate)],
            [.. benefits.Select(benefit => benefit.Lower)],
            [.. benefits.Select(benefit => benefit.Upper)],
            Array.ConvertAll(thresholds, p => (observed - p) / (1 - p))
        );
    }

    /// <summary>The positions in the ranking at which the groups start, and the end of the last.</summary>
    private static List<int> GroupEdges(KnownOutcomes known, Ranking ranking)
    {
        List<int> edges = [0];
        for (var tenth = 1; tenth <= Groups; tenth++)
        {
            var patientsUpTo = (int)((long)known.Count * tenth / Groups);
            var highestPrediction = ranking.Sorted[Math.Max(patientsUpTo - 1, 0)];
            var end = Times.CountUpTo(ranking.Sorted, highestPrediction);
            if (end <= edges[^1])
            {
                continue;
            }

            var group = known.Among(Between(ranking, edges[^1], end));
            if (group.IsFollowed && PointAccuracy.CanCompare(group))
            {
                edges.Add(end);
            }
        }

        // Those who remain join the last group.
        if (edges.Count > 1)
        {
            edges[^1] = known.Count;
        }

        return edges;
    }

    private static int[] Between(Ranking ranking, int from, int to) => [.. ranking.Order[from..to].Order()];
}
