using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>
/// ℓ = -Σ H(η) + Σ over events of (log H'(η) + log η' - log t), where η' is the derivative of η in log time.
/// A patient who entered late adds H(η) at entry, which subtracts log S there.
/// </summary>
public sealed class SplineLikelihood(SplineDesign design, SurvivalScale scale)
{
    private readonly double sumOfLogEventTimes = design.EventPositions.Sum(i => design.LogTime[i]);

    /// <summary>
    /// Replaces each linear predictor by its term's first derivative, writes minus the second, and returns the sum
    /// of the terms.
    /// </summary>
    private delegate double Terms(int from, Span<double> predictor, Span<double> curvature);

    /// <summary>Null where the hazard of some event is not positive.</summary>
    public Objective? Evaluate(double[] theta)
    {
        var slopeCoefficients = Vectors.Select(theta, design.SlopeColumns);
        var slopePart = Sum(design.Slopes, design.EventPositions.Length, slopeCoefficients, LogSlopeTerms);
        if (!double.IsFinite(slopePart.Value))
        {
            return null;
        }

        Terms terms = scale == SurvivalScale.Hazard ? HazardTerms : OddsOrNormalTerms;
        var total = Sum(design.Columns, design.Events.Length, theta, terms);
        foreach (var (a, row) in design.SlopeColumns.Index())
        {
            total.Gradient[row] += slopePart.Gradient[a];
            foreach (var (b, column) in design.SlopeColumns.Index())
            {
                total.Information[row][column] += slopePart.Information[a][b];
            }
        }

        total = total with { Value = total.Value + slopePart.Value - sumOfLogEventTimes };
        return design.EntryColumns[0].Length == 0 ? total : GivenEntry(total, theta);
    }

    private Objective GivenEntry(Objective total, double[] theta)
    {
        var logSurvival = Sum(design.EntryColumns, design.EntryColumns[0].Length, theta, LogSurvivalTerms);
        Vectors.Add(total.Gradient, -1, logSurvival.Gradient);
        var information = Array.ConvertAll(total.Information, row => (double[])row.Clone());
        foreach (var (row, atEntry) in information.Zip(logSurvival.Information))
        {
            Vectors.Add(row, -1, atEntry);
        }

        return new(total.Value - logSurvival.Value, total.Gradient, information) { ConcavePart = total.Information };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogSurvivalTerms(int from, Span<double> predictor, Span<double> curvature)
    {
        var value = 0.0;
        for (var i = 0; i < predictor.Length; i++)
        {
            var (cumulative, slope, logSlopeDerivative) = scale.At(predictor[i]);
            value -= cumulative;
            predictor[i] = -slope;
            curvature[i] = slope * logSlopeDerivative;
        }

        return value;
    }

    private static Objective Sum(double[][] columns, int rows, double[] theta, Terms terms)
    {
        // The running sum holds the value, then the gradient, then the information.
        const int gradientStart = 1;
        var size = columns.Length;
        var informationStart = gradientStart + size;

        BlockSum Worker()
        {
            var predictorBuffer = new double[Blocks.Size];
            var curvatureBuffer = new double[Blocks.Size];
            var scratch = Matrix.Zero(size, Blocks.Size);
            return (from, count, sum) =>
            {
                var predictor = predictorBuffer.AsSpan(0, count);
                var curvature = curvatureBuffer.AsSpan(0, count);
                Vectors.Combine(columns, from, theta, predictor);
                sum[0] += terms(from, predictor, curvature);
                for (var column = 0; column < size; column++)
                {
                    sum[gradientStart + column] += Vectors.Dot(predictor, columns[column].AsSpan(from));
                }

                CrossProducts.AddWeighted(columns, from, curvature, scratch, sum.AsSpan(informationStart));
            };
        }

        var sums = Blocks.Sum(rows, informationStart + size * size, Worker);
        var information = Matrix.FromLower(sums.AsSpan(informationStart), size);
        return new(sums[0], sums[gradientStart..informationStart], information);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogSlopeTerms(int from, Span<double> predictor, Span<double> curvature)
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
            double eventIndicator = Unsafe.BitCast<bool, byte>(design.Events[from + i]);
            value += eventIndicator * predictor[i];
            predictor[i] = eventIndicator - curvature[i];
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OddsOrNormalTerms(int from, Span<double> predictor, Span<double> curvature)
    {
        var value = 0.0;
        for (var i = 0; i < predictor.Length; i++)
        {
            // H, H' and H'' / H' at the linear predictor.
            var (cumulative, slope, logSlopeDerivative) = scale.At(predictor[i]);
            value -= cumulative;
            if (design.Events[from + i])
            {
                value += Math.Log(slope);
                predictor[i] = logSlopeDerivative - slope;
                curvature[i] = scale == SurvivalScale.Odds ? 2 * slope * logSlopeDerivative : 1;
            }
            else
            {
                predictor[i] = -slope;
                curvature[i] = slope * logSlopeDerivative;
            }
        }

        return value;
    }
}
