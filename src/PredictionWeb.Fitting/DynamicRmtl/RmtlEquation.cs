using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Σ w x (Y - g⁻¹(x'θ)) over patients and horizons, with x = (1, z) ⊗ (1, t, t²) and t the horizon over the last one.
/// Nothing is stacked: each patient's horizons are first summed into one number for each power of t.
/// </summary>
public sealed class RmtlEquation(
    Cohort cohort,
    int cause,
    Design design,
    CensoringWeights weights,
    double[] years,
    int degree,
    RmtlLink link
)
{
    private readonly double[][] columns = [Vectors.Filled(cohort.Count, 1), .. design.Columns];
    private readonly Horizon[] horizons = Array.ConvertAll(years, weights.At);

    private int Size => columns.Length * (degree + 1);

    /// <summary>The quasi-likelihood whose gradient the equation is; its information is the sandwich's A.</summary>
    public Objective Evaluate(double[] theta)
    {
        var square = columns.Length * columns.Length;
        var sums = Blocks.Sum(cohort.Count, 1 + Size + (2 * degree + 1) * square, () =>
        {
            var (block, scratch) = (new Block(degree), Matrix.Zero(columns.Length, Blocks.Size));
            return (from, count, sum) =>
            {
                sum[0] += SumOverHorizons(theta, from, count, block);
                for (var k = 0; k < Size; k++)
                {
                    sum[1 + k] += Vectors.Dot(
                        block.Residuals[k / columns.Length].AsSpan(0, count),
                        columns[k % columns.Length].AsSpan(from)
                    );
                }

                for (var power = 0; power <= 2 * degree; power++)
                {
                    CrossProducts.AddWeighted(
                        columns,
                        from,
                        block.Slopes[power].AsSpan(0, count),
                        scratch,
                        sum.AsSpan(1 + Size + power * square)
                    );
                }
            };
        });
        return new(
            sums[0],
            sums[1..(1 + Size)],
            CrossProducts.OverPowers(sums.AsSpan(1 + Size), columns.Length, degree)
        );
    }

    /// <summary>The sandwich's B = Σ s s', where s is one patient's score summed over horizons.</summary>
    public double[][] ScoreProducts(double[] theta) => Matrix.FromLower(Blocks.Sum(cohort.Count, Size * Size, () =>
            {
                var (block, scores) = (new Block(degree), Matrix.Zero(Size, Blocks.Size));
                return (from, count, sum) =>
                {
                    SumOverHorizons(theta, from, count, block);
                    for (var k = 0; k < Size; k++)
                    {
                        Vectors.Multiply(
                            block.Residuals[k / columns.Length].AsSpan(0, count),
                            columns[k % columns.Length].AsSpan(from),
                            scores[k]
                        );
                    }

                    CrossProducts.Add(scores, 0, scores, 0, count, sum);
                };
            }), Size);

    /// <summary>The cohort's mean time lost at the first horizon, and by how much the fitted mean exceeds it, with a standard error.</summary>
    public (double Observed, double Excess, double Se) AtFirstHorizon(double[] theta)
    {
        var (t, collapsed) = (years[0] / years[^1], new double[columns.Length]);
        for (var k = 0; k < Size; k++)
        {
            collapsed[k % columns.Length] += theta[k] * Math.Pow(t, k / columns.Length);
        }

        var (block, first) = (new Block(0), new RmtlEquation(cohort, cause, design, weights, years[..1], 0, link));
        var (residuals, squares, fitted) = (0.0, 0.0, 0.0);
        for (var from = 0; from < cohort.Count; from += Blocks.Size)
        {
            var count = Math.Min(Blocks.Size, cohort.Count - from);
            first.SumOverHorizons(collapsed, from, count, block);
            var own = block.Residuals[0].AsSpan(0, count);
            (residuals, squares, fitted) = (
                residuals + Vectors.Sum(own),
                squares + Vectors.Dot(own, own),
                fitted + Vectors.Sum(block.Work[2].AsSpan(0, count))
            );
        }

        return ((residuals + fitted) / cohort.Count, -residuals / cohort.Count, Math.Sqrt(squares) / cohort.Count);
    }

    /// <summary>Leaves Σ w (Y - μ) tᵏ and Σ w μ' tᵏ for each patient in the block, and returns their quasi-likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverHorizons(double[] theta, int from, int count, Block block)
    {
        for (var power = 0; power <= degree; power++)
        {
            Vectors.Combine(columns, from, theta.AsSpan(power * columns.Length), block.Parts[power].AsSpan(0, count));
        }

        Matrix.Clear(block.Residuals);
        Matrix.Clear(block.Slopes);
        Span<double> eta = block.Work[0].AsSpan(0, count),
            weight = block.Work[1].AsSpan(0, count);
        Span<double> fitted = block.Work[2].AsSpan(0, count),
            residual = block.Work[3].AsSpan(0, count);
        var value = 0.0;
        foreach (var horizon in horizons)
        {
            var t = horizon.Years / years[^1];
            Vectors.Combine(block.Parts, 0, [1, t, t * t], eta);
            weights.Write(horizon, from, weight);
            eta.CopyTo(fitted);
            if (link == RmtlLink.Log)
            {
                Vectors.Exp(fitted);
            }

            Vectors.Multiply(weight, fitted, fitted);
            residual.Clear();
            for (var i = 0; i < Math.Min(horizon.FirstFollowed - from, count); i++)
            {
                residual[i] = cohort.Cause[from + i] == cause ? weight[i] * (horizon.Years - cohort.Time[from + i]) : 0;
            }

            value +=
                Vectors.Dot(residual, eta)
                - (link == RmtlLink.Log ? Vectors.Sum(fitted) : Vectors.Dot(fitted, eta) / 2);
            Vectors.Add(residual, -1, fitted);
            Vectors.AddPowers(block.Residuals, 0, t, residual);
            Vectors.AddPowers(block.Slopes, 0, t, link == RmtlLink.Log ? fitted : weight);
        }

        return value;
    }

    private sealed class Block(int degree)
    {
        public double[][] Parts { get; } = Matrix.Zero(degree + 1, Blocks.Size);

        public double[][] Residuals { get; } = Matrix.Zero(degree + 1, Blocks.Size);

        public double[][] Slopes { get; } = Matrix.Zero(2 * degree + 1, Blocks.Size);

        public double[][] Work { get; } = Matrix.Zero(4, Blocks.Size);
    }
}
