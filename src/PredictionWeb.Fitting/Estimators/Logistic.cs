using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>Logistic regression by maximum likelihood.</summary>
internal static class Logistic
{
    /// <summary>The first of the standardised <paramref name="columns"/> is the constant, and both outcomes must occur.</summary>
    public static Maximum Fit(double[][] columns, bool[] outcome, CancellationToken cancellation)
    {
        var (start, cases) = (new double[columns.Length], outcome.AsSpan().Count(true));
        start[0] = Math.Log((double)cases / (outcome.Length - cases));
        return Newton.Maximise(point => Evaluate(columns, outcome, point), start, cancellation);
    }

    private static Objective Evaluate(double[][] columns, bool[] outcome, double[] point)
    {
        var width = columns.Length;
        var sum = Blocks.Sum(outcome.Length, 1 + width + width * width, () =>
        {
            var (residuals, weights, scratch) = (
                new double[Blocks.Size],
                new double[Blocks.Size],
                Matrix.Zero(width, Blocks.Size)
            );
            return (from, count, total) =>
            {
                Vectors.Combine(columns, from, point, residuals.AsSpan(0, count));
                total[0] += LogLikelihood(outcome.AsSpan(from, count), residuals, weights);
                for (var column = 0; column < width; column++)
                {
                    total[1 + column] += Vectors.Dot(residuals.AsSpan(0, count), columns[column].AsSpan(from));
                }

                CrossProducts.AddWeighted(columns, from, weights.AsSpan(0, count), scratch, total.AsSpan(1 + width));
            };
        });
        return new(sum[0], sum[1..(1 + width)], Matrix.FromLower(sum.AsSpan(1 + width), width));
    }

    /// <summary>Replaces the log odds in <paramref name="values"/> by y - p, and writes p (1 - p), neither losing digits as p nears 0 or 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogLikelihood(ReadOnlySpan<bool> outcome, double[] values, double[] weights)
    {
        var sum = 0.0;
        for (var i = 0; i < outcome.Length; i++)
        {
            var sign = outcome[i] ? 1 : -1;
            var (logOdds, small) = (sign * values[i], Math.Exp(-Math.Abs(values[i])));
            sum += Math.Min(logOdds, 0) - Math.Log(1 + small);
            values[i] = sign * (logOdds > 0 ? small : 1) / (1 + small);
            weights[i] = small / ((1 + small) * (1 + small));
        }

        return sum;
    }
}
