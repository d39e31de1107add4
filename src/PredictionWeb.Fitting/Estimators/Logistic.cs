using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>Logistic regression by maximum likelihood.</summary>
internal static class Logistic
{
    /// <summary>
    /// The first of the standardised <paramref name="columns"/> is the constant, and both outcomes must occur.
    /// </summary>
    public static Maximum Fit(double[][] columns, bool[] outcome, CancellationToken cancellation)
    {
        var cases = outcome.AsSpan().Count(true);
        var start = new double[columns.Length];
        start[0] = Math.Log((double)cases / (outcome.Length - cases));
        return Newton.Maximise(point => Evaluate(columns, outcome, point), start, cancellation);
    }

    private static Objective Evaluate(double[][] columns, bool[] outcome, double[] point)
    {
        var width = columns.Length;

        // One array of sums holds the log-likelihood, then the gradient, then the information.
        const int GradientStart = 1;
        var informationStart = GradientStart + width;
        var sum = Blocks.Sum(outcome.Length, informationStart + width * width, () =>
        {
            var residuals = new double[Blocks.Size];
            var weights = new double[Blocks.Size];
            var scratch = Matrix.Zero(width, Blocks.Size);
            return (from, count, total) =>
            {
                Vectors.Combine(columns, from, point, residuals.AsSpan(0, count));
                total[0] += LogLikelihood(outcome.AsSpan(from, count), residuals, weights);
                for (var column = 0; column < width; column++)
                {
                    total[GradientStart + column] += Vectors.Dot(
                        residuals.AsSpan(0, count),
                        columns[column].AsSpan(from)
                    );
                }

                CrossProducts.AddWeighted(
                    columns,
                    from,
                    weights.AsSpan(0, count),
                    scratch,
                    total.AsSpan(informationStart)
                );
            };
        });
        return new(sum[0], sum[GradientStart..informationStart], Matrix.FromLower(sum.AsSpan(informationStart), width));
    }

    /// <summary>
    /// Replaces the log odds in <paramref name="values"/> by y - p, and writes p (1 - p), neither losing digits as p
    /// nears 0 or 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogLikelihood(ReadOnlySpan<bool> outcome, double[] values, double[] weights)
    {
        var sum = 0.0;
        for (var i = 0; i < outcome.Length; i++)
        {
            var sign = outcome[i] ? 1 : -1;
            var logOdds = sign * values[i];
            var smallerOdds = Math.Exp(-Math.Abs(values[i]));
            sum += Math.Min(logOdds, 0) - Math.Log(1 + smallerOdds);
            values[i] = sign * (logOdds > 0 ? smallerOdds : 1) / (1 + smallerOdds);
            weights[i] = smallerOdds / ((1 + smallerOdds) * (1 + smallerOdds));
        }

        return sum;
    }
}
