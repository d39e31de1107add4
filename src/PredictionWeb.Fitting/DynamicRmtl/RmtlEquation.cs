using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Σ w x (Y - g⁻¹(x'θ)) over patients and horizons, with x = (1, z) ⊗ (1, t, t²) and t the horizon over the last one.
/// Nothing is stacked: each patient's horizons are first summed into one number for each power of t. With
/// <paramref name="logHorizon"/>, log t is a last term.
/// </summary>
public sealed class RmtlEquation(
    Cohort cohort,
    int cause,
    Design design,
    CensoringWeights weights,
    double[] years,
    int degree,
    RmtlLink link,
    bool logHorizon = false,
    bool isTuned = false
)
{
    private readonly double[][] columns = [Vectors.Filled(cohort.Count, 1), .. design.Columns];
    private readonly Horizon[] horizons = Array.ConvertAll(years, weights.At);

    /// <summary>At each horizon, the powers of t, and then log t if it is a term.</summary>
    private readonly double[][] functionsOfTime = Array.ConvertAll(years, horizon =>
        FunctionsOf(horizon / years[^1], degree, logHorizon)
    );

    public int Size => columns.Length * (degree + 1) + (logHorizon ? 1 : 0);

    public RmtlLink Link => link;

    public bool HasLogHorizon => logHorizon;

    public double LastHorizon => years[^1];

    /// <summary>Whether a coefficient is the constant or a function of the horizon alone.</summary>
    public bool IsIntercept(int coefficient) => coefficient % columns.Length == 0;

    /// <summary>The map from θ to coefficients in the user's units and in years.</summary>
    public Parameterisation Parameters(string[] terms)
    {
        var unstandardise = Parameterisation.Unstandardise(design.Standard);
        var toUser = Parameterisation.OverPowers(unstandardise, degree, timeScale: LastHorizon);
        if (logHorizon)
        {
            // log t = log l - log (last horizon), and the second part goes into the constant.
            toUser = [.. toUser.Select(double[] (row) => [.. row, 0]), TimePowers.Unit(Size - 1, Size)];
            toUser[0][^1] = -Math.Log(LastHorizon);
        }

        return new(terms, toUser);
    }

    /// <summary>tᵏ as <c>[power][horizon]</c>.</summary>
    public double[][] HorizonPowers() => Matrix.Transpose(functionsOfTime, degree + 1);

    /// <summary>
    /// Under the identity link, a tuned model weighs each horizon by 1 / t². Otherwise the long horizons, where time
    /// lost varies most, would govern the fit and drive it below 0 at the first.
    /// </summary>
    public double HorizonWeight(int horizon) =>
        isTuned && link == RmtlLink.Identity ? Math.Pow(LastHorizon / years[horizon], 2) : 1;

    /// <summary>The cohort's weighted mean time lost at each horizon.</summary>
    public double[] MeanTimeLost()
    {
        var weight = new double[cohort.Count];
        var lost = new double[cohort.Count];
        return Array.ConvertAll(horizons, horizon =>
        {
            weights.Write(horizon, 0, weight.AsSpan(0, horizon.FirstFollowed));
            WriteWeightedLoss(horizon, 0, weight, lost);
            return Vectors.Sum(lost) / cohort.Count;
        });
    }

    /// <summary>The quasi-likelihood whose gradient the equation is; its information is the sandwich's A.</summary>
    public Objective Evaluate(double[] theta)
    {
        // The running sum holds the value, the gradient, the information's row for log t, and a square for each power.
        const int gradientStart = 1;
        var logRowStart = gradientStart + Size;
        var squaresStart = logRowStart + (logHorizon ? Size : 0);
        var squareLength = columns.Length * columns.Length;
        var powers = 2 * degree + 1;

        BlockSum Worker()
        {
            var block = new BlockBuffers(degree);
            var scratch = Matrix.Zero(columns.Length, Blocks.Size);
            return (from, count, sum) =>
            {
                sum[0] += SumOverHorizons(theta, from, count, block);
                AddByTerm(block.ResidualSums, from, count, sum.AsSpan(gradientStart));
                if (logHorizon)
                {
                    AddByTerm(block.LogSlopeSums, from, count, sum.AsSpan(logRowStart));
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
        if (logHorizon)
        {
            var logRow = sums[logRowStart..squaresStart];
            information = [.. information.Select(double[] (row, term) => [.. row, logRow[term]]), logRow];
        }

        return new(sums[0], sums[gradientStart..logRowStart], information);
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
                    var (function, column) = Math.DivRem(k, columns.Length);
                    var residuals = block.ResidualSums[function].AsSpan(0, count);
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
        var staticTheta = new double[columns.Length];
        for (var k = 0; k < Size; k++)
        {
            var (function, column) = Math.DivRem(k, columns.Length);
            staticTheta[column] += theta[k] * functionsOfTime[0][function];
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

    private static double[] FunctionsOf(double t, int degree, bool logHorizon)
    {
        double[] powers = [1, t, t * t];
        return logHorizon ? [.. powers[..(degree + 1)], Math.Log(t)] : powers[..(degree + 1)];
    }

    /// <summary>Adds, for each term, its column times the patients' sums for its function of t.</summary>
    private void AddByTerm(double[][] sumsByFunction, int from, int count, Span<double> totals)
    {
        for (var k = 0; k < Size; k++)
        {
            var (function, column) = Math.DivRem(k, columns.Length);
            totals[k] += Vectors.Dot(sumsByFunction[function].AsSpan(0, count), columns[column].AsSpan(from));
        }
    }

    /// <summary>Writes w Y for the patients from position <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWeightedLoss(Horizon horizon, int from, ReadOnlySpan<double> weight, Span<double> loss)
    {
        loss.Clear();
        var endedEarlier = Math.Min(horizon.FirstFollowed - from, loss.Length);
        for (var i = 0; i < endedEarlier; i++)
        {
            var hadCause = cohort.Cause[from + i] == cause;
            loss[i] = hadCause ? weight[i] * (horizon.Years - cohort.Time[from + i]) : 0;
        }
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
        Matrix.Clear(block.LogSlopeSums);
        var predictor = block.Predictor.AsSpan(0, count);
        var weight = block.Weight.AsSpan(0, count);
        var fitted = block.WeightedFitted.AsSpan(0, count);
        var residual = block.WeightedResidual.AsSpan(0, count);
        var slope = block.WeightedSlope.AsSpan(0, count);
        var value = 0.0;
        for (var index = 0; index < horizons.Length; index++)
        {
            var horizon = horizons[index];
            var t = horizon.Years / LastHorizon;
            var functions = functionsOfTime[index];
            Vectors.Combine(block.PredictorByPower, 0, functions, predictor);
            if (logHorizon)
            {
                Vectors.Add(predictor, theta[^1] * functions[^1], columns[0].AsSpan(0, count));
            }

            weights.Write(horizon, from, weight);
            if (isTuned)
            {
                TensorPrimitives.Multiply(weight, HorizonWeight(index), weight);
            }

            var cumulant = InverseLink.Apply(link, horizon.Years, predictor, weight, fitted, slope);

            // The residual is w Y until w μ is subtracted below.
            WriteWeightedLoss(horizon, from, weight, residual);
            value += Vectors.Dot(residual, predictor) - cumulant;
            Vectors.Add(residual, -1, fitted);
            Vectors.AddPowers(block.SlopeSums, 0, t, slope);

            for (var function = 0; function < functions.Length; function++)
            {
                var factor = functions[function];
                Vectors.Add(block.ResidualSums[function], factor, residual);
                if (logHorizon)
                {
                    Vectors.Add(block.LogSlopeSums[function], factor * functions[^1], slope);
                }
            }
        }

        return value;
    }

    /// <summary>Values for each patient of one block. The single arrays hold one horizon at a time.</summary>
    private sealed class BlockBuffers(int degree)
    {
        /// <summary>The coefficient of tᵏ in the linear predictor.</summary>
        public double[][] PredictorByPower { get; } = Matrix.Zero(degree + 1, Blocks.Size);

        /// <summary>Σ w (Y - μ) f(t) over horizons, where f is each power of t and then log t.</summary>
        public double[][] ResidualSums { get; } = Matrix.Zero(degree + 2, Blocks.Size);

        /// <summary>Σ w μ' f(t) log t over horizons.</summary>
        public double[][] LogSlopeSums { get; } = Matrix.Zero(degree + 2, Blocks.Size);

        /// <summary>Σ w μ' tᵏ over horizons.</summary>
        public double[][] SlopeSums { get; } = Matrix.Zero(2 * degree + 1, Blocks.Size);

        public double[] Predictor { get; } = new double[Blocks.Size];

        public double[] Weight { get; } = new double[Blocks.Size];

        public double[] WeightedFitted { get; } = new double[Blocks.Size];

        public double[] WeightedSlope { get; } = new double[Blocks.Size];

        public double[] WeightedResidual { get; } = new double[Blocks.Size];
    }
}
