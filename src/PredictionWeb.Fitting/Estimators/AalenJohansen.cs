using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>The observed cumulative incidence of each cause, with no model.</summary>
internal static class AalenJohansen
{
    /// <summary>One curve for each of the cohort's causes, at the ascending times <paramref name="at"/>.</summary>
    public static Curve[] Incidence(Cohort cohort, double[] at) =>
        Incidence(cohort.Time, cohort.Cause, cohort.Outcome.Causes.Length, at, cohort.Entry);

    /// <summary>From ascending follow-up with exact ties.</summary>
    public static Curve[] Incidence(double[] time, int[] cause, int causes, double[] at, double[]? entry = null)
    {
        var table = new RiskTable(time, cause, entry);
        var curves = Enumerable.Range(0, causes).Select(_ => new Curve(at, new double[at.Length])).ToArray();
        var incidence = new double[causes + 1];
        var step = 0;
        for (var point = 0; point < at.Length; point++)
        {
            for (; step < table.Steps && Times.AtMost(table.Time[step], at[point]); step++)
            {
                var share = table.SurvivalBefore(step) / table.AtRisk[step];
                for (var i = table.First[step]; i < table.First[step + 1]; i++)
                {
                    incidence[cause[i]] += share;
                }
            }

            for (var k = 0; k < causes; k++)
            {
                curves[k].Estimate[point] = incidence[k + 1];
            }
        }

        return curves;
    }
}
