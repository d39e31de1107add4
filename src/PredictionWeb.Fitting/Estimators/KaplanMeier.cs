using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>The observed probability of having had no event.</summary>
internal static class KaplanMeier
{
    /// <summary>At ascending times, with Greenwood's standard error and an interval on the log(-log) scale.</summary>
    public static Curve At(RiskTable table, double[] times)
    {
        var estimate = new double[times.Length];
        var lower = new double[times.Length];
        var upper = new double[times.Length];
        var se = new double[times.Length];
        var logVariance = 0.0;
        var step = 0;
        for (var point = 0; point < times.Length; point++)
        {
            for (; step < table.Steps && Times.AtMost(table.Time[step], times[point]); step++)
            {
                var survivors = table.AtRisk[step] - table.Events[step];
                logVariance += survivors > 0 ? table.Events[step] / ((double)table.AtRisk[step] * survivors) : 0;
            }

            var survival = table.SurvivalBefore(step);
            var isAtLimit = survival is 0 or 1;
            var factor = isAtLimit ? 1 : Math.Exp(Curve.Z95 * Math.Sqrt(logVariance) / -Math.Log(survival));
            estimate[point] = survival;
            lower[point] = Math.Pow(survival, factor);
            upper[point] = Math.Pow(survival, 1 / factor);
            se[point] = survival * Math.Sqrt(logVariance);
        }

        return new(times, estimate, lower, upper, se);
    }
}
