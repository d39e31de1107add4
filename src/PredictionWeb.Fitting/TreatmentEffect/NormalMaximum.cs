using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The 95th percentile of max |Σ ψ(t) R| / se(t), with one Normal R for each patient. Given the data, those sums are Normal
/// with covariance Σ ψ(s) ψ(t), so they are drawn from it directly and a draw costs the same for any number of patients.
/// </summary>
internal static class NormalMaximum
{
    public const int Draws = 10_000;

    private const int Batch = 250;

    /// <summary>The share of a time's variance that the factor may leave out.</summary>
    private const double Negligible = 1e-6;

    public static double CriticalValue(double[][] covariance, int seed, CancellationToken cancellation)
    {
        var loadings = Matrix.Transpose(Factor(covariance), covariance.Length);
        var maxima = Cores.Map(Draws / Batch, batch =>
        {
            cancellation.ThrowIfCancellationRequested();
            var (random, normals, path, largest) = (
                new SeededRandom(seed, batch),
                Matrix.Zero(loadings[0].Length, Batch),
                new double[Batch],
                new double[Batch]
            );
            Array.ForEach(normals, row => Normal.Samples(random, row, 0, 1));
            foreach (var loading in loadings)
            {
                Vectors.Combine(normals, 0, loading, path);
                TensorPrimitives.MaxMagnitude<double>(largest, path, largest);
            }

            return largest;
        });

        // Over a very short span, chance could put the percentile below that of a single time.
        return Math.Max(Quantiles.Of([.. maxima.SelectMany(batch => batch).Select(Math.Abs)], 0.95)[0], Curve.Z95);
    }

    /// <summary>Vectors f with Σ f f' the correlation matrix, by Cholesky's method with pivoting, as neighbouring times are all but collinear.</summary>
    private static double[][] Factor(double[][] covariance)
    {
        double[] scale = [.. covariance.Select((row, at) => row[at] > 0 ? 1 / Math.Sqrt(row[at]) : 0)];
        var (left, factor) = (Array.ConvertAll(scale, own => own > 0 ? 1.0 : 0), new List<double[]>());
        while (Array.IndexOf(left, left.Max()) is var pivot && left[pivot] > Negligible)
        {
            double[] next = [.. covariance[pivot].Select((value, at) => value * scale[at] * scale[pivot])];
            factor.ForEach(earlier => Vectors.Add(next, -earlier[pivot], earlier));
            var length = Math.Sqrt(left[pivot]);
            for (var at = 0; at < next.Length; at++)
            {
                next[at] /= length;
                left[at] = at == pivot ? 0 : left[at] - next[at] * next[at];
            }

            factor.Add(next);
        }

        return [.. factor];
    }
}
