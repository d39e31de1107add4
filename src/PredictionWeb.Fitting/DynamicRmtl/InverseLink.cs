using System.Numerics.Tensors;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>The mean μ for a linear predictor η. Each link's quasi-likelihood is Y η - b(η), where b' = μ.</summary>
internal static class InverseLink
{
    /// <summary>
    /// Writes w μ to <paramref name="fitted"/> and w μ' to <paramref name="slope"/>, and returns Σ w b.
    /// </summary>
    public static double Apply(
        RmtlLink link,
        double horizon,
        ReadOnlySpan<double> predictor,
        ReadOnlySpan<double> weight,
        Span<double> fitted,
        Span<double> slope
    )
    {
        if (link == RmtlLink.Identity)
        {
            Vectors.Multiply(weight, predictor, fitted);
            weight.CopyTo(slope);
            return Vectors.Dot(fitted, predictor) / 2;
        }

        predictor.CopyTo(fitted);
        Vectors.Exp(fitted);
        if (link == RmtlLink.Logit)
        {
            return FromOdds(horizon, weight, fitted, slope);
        }

        Vectors.Multiply(weight, fitted, fitted);
        fitted.CopyTo(slope);
        return Vectors.Sum(fitted);
    }

    /// <summary>For the odds o that <paramref name="fitted"/> holds: μ = l o / (1 + o), and b = l log(1 + o).</summary>
    private static double FromOdds(double horizon, ReadOnlySpan<double> weight, Span<double> fitted, Span<double> slope)
    {
        Span<double> onePlusOdds = stackalloc double[fitted.Length];
        TensorPrimitives.Add(fitted, 1, onePlusOdds);
        TensorPrimitives.Divide(fitted, onePlusOdds, fitted);
        TensorPrimitives.Multiply(fitted, horizon, fitted);
        Vectors.Multiply(weight, fitted, fitted);
        TensorPrimitives.Divide(fitted, onePlusOdds, slope);
        TensorPrimitives.Log(onePlusOdds, onePlusOdds);
        return horizon * Vectors.Dot(weight, onePlusOdds);
    }
}
