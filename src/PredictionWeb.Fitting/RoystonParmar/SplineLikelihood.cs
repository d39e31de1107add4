using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>ℓ = -Σ H(η) + Σ over events of (log H'(η) + log η' - log t), where η' is the derivative of η in log time.</summary>
public sealed class SplineLikelihood(SplineDesign design, SurvivalScale scale)
{
    private readonly double logTimes = design.EventPositions.Sum(i => design.LogTime[i]);

    /// <summary>Null where the hazard of some event is not positive.</summary>
    public Objective? Evaluate(double[] theta)
    {
        var own = Array.ConvertAll(design.Sloped, column => theta[column]);
        var rise = Sum(design.Slopes, design.EventPositions.Length, own, RiseTerms);
        if (!double.IsFinite(rise.Value))
        {
            return null;
        }

        var level = Sum(
            design.Columns,
            design.Events.Length,
            theta,
            scale == SurvivalScale.Hazard ? HazardTerms : ScaleTerms
        );
        foreach (var (a, row) in design.Sloped.Index())
        {
            level.Gradient[row] += rise.Gradient[a];
            foreach (var (b, column) in design.Sloped.Index())
            {
                level.Information[row][column] += rise.Information[a][b];
            }
        }

        return level with
        {
            Value = level.Value + rise.Value - logTimes,
        };
    }

    /// <summary>Replaces each linear predictor by its term's first derivative, writes minus the second, and returns the sum of the terms.</summary>
    private delegate double Terms(int from, Span<double> predictor, Span<double> curvature);

    private static Objective Sum(double[][] columns, int rows, double[] theta, Terms terms)
    {
        var sums = Blocks.Sum(rows, 1 + columns.Length * (1 + columns.Length), () =>
        {
            var (predictor, curvature, scratch) = (
                new double[Blocks.Size],
                new double[Blocks.Size],
                Matrix.Zero(columns.Length, Blocks.Size)
            );
            return (from, count, sum) =>
            {
                Vectors.Combine(columns, from, theta, predictor.AsSpan(0, count));
                sum[0] += terms(from, predictor.AsSpan(0, count), curvature.AsSpan(0, count));
                for (var column = 0; column < columns.Length; column++)
                {
                    sum[1 + column] += Vectors.Dot(predictor.AsSpan(0, count), columns[column].AsSpan(from));
                }

                CrossProducts.AddWeighted(
                    columns,
                    from,
                    curvature.AsSpan(0, count),
                    scratch,
                    sum.AsSpan(1 + columns.Length)
                );
            };
        });
        return new(
            sums[0],
            sums[1..(1 + columns.Length)],
            Matrix.FromLower(sums.AsSpan(1 + columns.Length), columns.Length)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RiseTerms(int from, Span<double> predictor, Span<double> curvature)
    {
        var value = 0.0;
        for (var i = 0; i < predictor.Length; i++)
        {
            value += Math.Log(predictor[i]);
            predictor[i] = 1 / predictor[i];
            curvature[i] = predictor[i] * predictor[i];
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double HazardTerms(int from, Span<double> predictor, Span<double> curvature)
    {
        predictor.CopyTo(curvature);
        Vectors.Exp(curvature);
        var value = -Vectors.Sum(curvature);
        for (var i = 0; i < predictor.Length; i++)
        {
            double seen = Unsafe.BitCast<bool, byte>(design.Events[from + i]);
            value += seen * predictor[i];
            predictor[i] = seen - curvature[i];
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScaleTerms(int from, Span<double> predictor, Span<double> curvature)
    {
        var value = 0.0;
        for (var i = 0; i < predictor.Length; i++)
        {
            var (cumulative, slope, bend) = scale.At(predictor[i]);
            (value, predictor[i], curvature[i]) = design.Events[from + i]
                ? (
                    value - cumulative + Math.Log(slope),
                    bend - slope,
                    scale == SurvivalScale.Odds ? 2 * slope * bend : 1
                )
                : (value - cumulative, -slope, slope * bend);
        }

        return value;
    }
}
