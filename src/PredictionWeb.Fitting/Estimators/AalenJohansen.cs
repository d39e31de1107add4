using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>The observed cumulative incidence of each cause, with no model.</summary>
internal static class AalenJohansen
{
    /// <summary>
    /// One curve for each cause at the ascending times <paramref name="at"/>, from ascending follow-up with exact ties.
    /// </summary>
    public static Curve[] Incidence(ReadOnlySpan<double> time, ReadOnlySpan<int> cause, int causes, double[] at)
    {
        var curves = Enumerable.Range(0, causes).Select(_ => new Curve(at, new double[at.Length])).ToArray();
        var incidence = new double[causes + 1];
        var survival = 1.0;
        var next = 0;
        for (var point = 0; point < at.Length; point++)
        {
            while (next < time.Length && Times.AtMost(time[next], at[point]))
            {
                var first = next;
                var share = survival / (time.Length - next);
                for (; next < time.Length && time[next] == time[first]; next++)
                {
                    incidence[cause[next]] += share;
                    survival -= cause[next] > 0 ? share : 0;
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
