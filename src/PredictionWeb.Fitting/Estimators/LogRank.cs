using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>The log-rank test that groups have the same hazard, with the hypergeometric variance for ties.</summary>
internal static class LogRank
{
    /// <summary>Null if fewer than two groups were under observation together at an event.</summary>
    public static ChiSquaredTest? Test(EventRiskSets sets, int[] groupOf)
    {
        var atRisk = sets.SumAtRisk(Vectors.Filled(sets.Patients, 1));
        var shares = new List<double[]>();
        var excesses = new List<double>();
        foreach (var group in groupOf.Distinct().Order())
        {
            var members = sets.SumAtRisk(Array.ConvertAll(groupOf, other => other == group ? 1.0 : 0));
            double[] share = [.. members.Zip(atRisk, (some, all) => some / all)];
            var expected = Vectors.Dot(share, sets.Events);
            if (expected > 0)
            {
                var observed = groupOf.Where((other, i) => other == group && sets.HadEvent[i]).Count();
                shares.Add(share);
                excesses.Add(observed - expected);
            }
        }

        // The excesses sum to 0, so the first is left out.
        var df = shares.Count - 1;
        return df > 0 ? ChiSquaredTest.OfScore([.. excesses[1..]], Variance([.. shares[1..]], sets, atRisk), df) : null;
    }

    /// <summary>Σ d (Y - d) / (Y - 1) (diag(p) - p p'), where p holds the groups' shares of the risk set.</summary>
    private static double[][] Variance(double[][] shares, EventRiskSets sets, double[] atRisk)
    {
        static double Weight(double events, double all) => all > 1 ? events * (all - events) / (all - 1) : 0;
        double[] weights = [.. sets.Events.Zip(atRisk, Weight)];
        var variance = Matrix.Zero(shares.Length, shares.Length);
        Matrix.Add(variance, -1, CrossProducts.Of(shares, weights.Length, weights));
        for (var group = 0; group < shares.Length; group++)
        {
            variance[group][group] += Vectors.Dot(weights, shares[group]);
        }

        return variance;
    }
}
