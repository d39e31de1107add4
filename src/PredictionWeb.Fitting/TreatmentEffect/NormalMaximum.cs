using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The 95th percentile of max |Σ ψ(t) R| / se(t), with one Normal R for each patient. Given the data, those sums are
/// Normal
/// with covariance Σ ψ(s) ψ(t), so they are drawn from it directly and a draw costs the same for any number of
/// patients.
/// </summary>
internal static class NormalMaximum
{
    public const int Draws = 10_000;

    private const int Batch = 250;
    private const double Confidence = 0.95;

    /// <summary>The share of a time's variance that the factor may leave out.</summary>
    private const double Negligible = 1e-6;

    public static double CriticalValue(double[][] covariance, int seed, CancellationToken cancellation)
    {
        var loadings = Matrix.Transpose(Factor(covariance), covariance.Length);
        var maxima = Cores.Map(Draws / Batch, batch =>
        {
            cancellation.ThrowIfCancellationRequested();
            var random = new SeededRandom(seed, batch);
            var normals = Matrix.Zero(loadings[0].Length, Batch);
            foreach (var row in normals)
            {
                Normal.Samples(random, row, 0, 1);
            }

            var path = new double[Batch];
            var largest = new double[Batch];
            foreach (var loading in loadings)
            {
                Vectors.Combine(normals, 0, loading, path);
                TensorPrimitives.MaxMagnitude<double>(largest, path, largest);
            }

            return largest;
        });

        // Over a very short span, chance could put the percentile below that of a single time.
        var percentile = Quantiles.Of([.. maxima.SelectMany(batch => batch).Select(Math.Abs)], Confidence)[0];
        return Math.Max(percentile, Curve.Z95);
    }

    /// <summary>
    /// Vectors f with Σ f f' the correlation matrix, by Cholesky's method with pivoting, as neighbouring times are
    /// almost collinear.
    /// </summary>
    private static double[][] Factor(double[][] covariance)
    {
        double[] scale = [.. covariance.Select((row, at) => row[at] > 0 ? 1 / Math.Sqrt(row[at]) : 0)];
        var unexplained = Array.ConvertAll(scale, inverseSe => inverseSe > 0 ? 1.0 : 0);
        var factor = new List<double[]>();
        while (unexplained.Max() > Negligible)
        {
            var pivot = Array.IndexOf(unexplained, unexplained.Max());
            double[] next = [.. covariance[pivot].Select((value, at) => value * scale[at] * scale[pivot])];
            foreach (var earlier in factor)
            {
                Vectors.Add(next, -earlier[pivot], earlier);
            }

            var length = Math.Sqrt(unexplained[pivot]);
            for (var at = 0; at < next.Length; at++)
            {
                next[at] /= length;
                unexplained[at] = at == pivot ? 0 : unexplained[at] - next[at] * next[at];
            }

            factor.Add(next);
        }

        return [.. factor];
    }
}
