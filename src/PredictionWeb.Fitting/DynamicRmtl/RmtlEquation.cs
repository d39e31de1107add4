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

    /// <summary>Whether a coefficient is the constant or a power of the horizon alone.</summary>
    public bool IsIntercept(int coefficient) => coefficient % columns.Length == 0;

    /// <summary>The map from θ to coefficients in the user's units and in years.</summary>
    public Parameterisation Parameters(string[] terms)
    {
        var unstandardise = Parameterisation.Unstandardise(design.Standard);
        return new(terms, Parameterisation.OverPowers(unstandardise, degree, timeScale: years[^1]));
    }

    /// <summary>The quasi-likelihood whose gradient the equation is; its information is the sandwich's A.</summary>
    public Objective Evaluate(double[] theta)
    {
        // The running sum holds the value, then the gradient, then a square for each power of t.
        const int gradientStart = 1;
        var squaresStart = gradientStart + Size;
        var squareLength = columns.Length * columns.Length;
        var powers = 2 * degree + 1;

        BlockSum Worker()
        {
            var block = new BlockBuffers(degree);
            var scratch = Matrix.Zero(columns.Length, Blocks.Size);
            return (from, count, sum) =>
            {
                sum[0] += SumOverHorizons(theta, from, count, block);
                for (var k = 0; k < Size; k++)
                {
                    var (power, column) = Math.DivRem(k, columns.Length);
                    var residuals = block.ResidualSums[power].AsSpan(0, count);
                    sum[gradientStart + k] += Vectors.Dot(residuals, columns[column].AsSpan(from));
                }

                for (var power = 0; power < powers; power++)
                {
                    var slopes = block.SlopeSums[power].AsSpan(0, count);
                    var square = sum.AsSpan(squaresStart + power * squareLength);
                    CrossProducts.AddWeighted(columns, from, slopes, scratch, square);
                }
            };
        }

        var sums = Blocks.Sum(cohort.Count, squaresStart + powers * squareLength, Worker);
        var information = CrossProducts.OverPowers(sums.AsSpan(squaresStart), columns.Length, degree);
        return new(sums[0], sums[gradientStart..squaresStart], information);
    }

    /// <summary>The sandwich's B = Σ s s', where s is one patient's score summed over horizons.</summary>
    public double[][] ScoreProducts(double[] theta)
    {
        BlockSum Worker()
        {
            var block = new BlockBuffers(degree);
            var scores = Matrix.Zero(Size, Blocks.Size);
            return (from, count, sum) =>
            {
                SumOverHorizons(theta, from, count, block);
                for (var k = 0; k < Size; k++)
                {
                    var (power, column) = Math.DivRem(k, columns.Length);
                    var residuals = block.ResidualSums[power].AsSpan(0, count);
                    Vectors.Multiply(residuals, columns[column].AsSpan(from), scores[k]);
                }

                CrossProducts.Add(scores, 0, scores, 0, count, sum);
            };
        }

        return Matrix.FromLower(Blocks.Sum(cohort.Count, Size * Size, Worker), Size);
    }

    /// <summary>
    /// The cohort's mean time lost at the first horizon, and by how much the fitted mean exceeds it, with a standard
    /// error.
    /// </summary>
    public (double Observed, double Excess, double Se) AtFirstHorizon(double[] theta)
    {
        var t = years[0] / years[^1];
        var staticTheta = new double[columns.Length];
        for (var k = 0; k < Size; k++)
        {
            var (power, column) = Math.DivRem(k, columns.Length);
            staticTheta[column] += theta[k] * Math.Pow(t, power);
        }

        var staticEquation = new RmtlEquation(cohort, cause, design, weights, years[..1], degree: 0, link);
        var block = new BlockBuffers(degree: 0);
        var residualSum = 0.0;
        var sumOfSquares = 0.0;
        var fittedSum = 0.0;
        for (var from = 0; from < cohort.Count; from += Blocks.Size)
        {
            var count = Math.Min(Blocks.Size, cohort.Count - from);
            staticEquation.SumOverHorizons(staticTheta, from, count, block);
            var residuals = block.ResidualSums[0].AsSpan(0, count);
            residualSum += Vectors.Sum(residuals);
            sumOfSquares += Vectors.Dot(residuals, residuals);
            fittedSum += Vectors.Sum(block.WeightedFitted.AsSpan(0, count));
        }

        var observed = (residualSum + fittedSum) / cohort.Count;
        var excess = -residualSum / cohort.Count;
        return (observed, excess, Math.Sqrt(sumOfSquares) / cohort.Count);
    }

    /// <summary>Fills the block's sums over horizons, and returns its patients' quasi-likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverHorizons(double[] theta, int from, int count, BlockBuffers block)
    {
        for (var power = 0; power <= degree; power++)
        {
            var coefficients = theta.AsSpan(power * columns.Length);
            Vectors.Combine(columns, from, coefficients, block.PredictorByPower[power].AsSpan(0, count));
        }

        Matrix.Clear(block.ResidualSums);
        Matrix.Clear(block.SlopeSums);
        var predictor = block.Predictor.AsSpan(0, count);
        var weight = block.Weight.AsSpan(0, count);
        var fitted = block.WeightedFitted.AsSpan(0, count);
        var residual = block.WeightedResidual.AsSpan(0, count);
        var isLogLink = link == RmtlLink.Log;
        var value = 0.0;
        foreach (var horizon in horizons)
        {
            var t = horizon.Years / years[^1];
            Vectors.Combine(block.PredictorByPower, 0, [1, t, t * t], predictor);
            weights.Write(horizon, from, weight);
            predictor.CopyTo(fitted);
            if (isLogLink)
            {
                Vectors.Exp(fitted);
            }

            Vectors.Multiply(weight, fitted, fitted);

            // The residual is w Y until w μ is subtracted below.
            residual.Clear();
            var endedEarlier = Math.Min(horizon.FirstFollowed - from, count);
            for (var i = 0; i < endedEarlier; i++)
            {
                var hadCause = cohort.Cause[from + i] == cause;
                residual[i] = hadCause ? weight[i] * (horizon.Years - cohort.Time[from + i]) : 0;
            }

            var cumulant = isLogLink ? Vectors.Sum(fitted) : Vectors.Dot(fitted, predictor) / 2;
            value += Vectors.Dot(residual, predictor) - cumulant;
            Vectors.Add(residual, -1, fitted);
            Vectors.AddPowers(block.ResidualSums, 0, t, residual);
            Vectors.AddPowers(block.SlopeSums, 0, t, isLogLink ? fitted : weight);
        }

        return value;
    }

    /// <summary>Values for each patient of one block. The single arrays hold one horizon at a time.</summary>
    private sealed class BlockBuffers(int degree)
    {
        /// <summary>The coefficient of tᵏ in the linear predictor.</summary>
        public double[][] PredictorByPower { get; } = Matrix.Zero(degree + 1, Blocks.Size);

        /// <summary>Σ w (Y - μ) tᵏ over horizons.</summary>
        public double[][] ResidualSums { get; } = Matrix.Zero(degree + 1, Blocks.Size);

        /// <summary>Σ w μ' tᵏ over horizons.</summary>
        public double[][] SlopeSums { get; } = Matrix.Zero(2 * degree + 1, Blocks.Size);

        public double[] Predictor { get; } = new double[Blocks.Size];

        public double[] Weight { get; } = new double[Blocks.Size];

        public double[] WeightedFitted { get; } = new double[Blocks.Size];

        public double[] WeightedResidual { get; } = new double[Blocks.Size];
    }
}
