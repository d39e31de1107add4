using MathNet.Numerics;

namespace PredictionWeb.Fitting.Numerics;

internal static class Wald
{
    /// <summary>β'V⁻¹β over the given coefficients; 0 if their covariance is singular.</summary>
    public static double ChiSquared(double[] values, double[][] covariance, int[] coefficients)
    {
        var part = Array.ConvertAll(coefficients, index => values[index]);
        return Cholesky.Factor(Matrix.Select(covariance, coefficients), out _) is { } factor
            ? Vectors.Dot(part, factor.Solve(part))
            : 0;
    }

    /// <summary>The p-value of the hypothesis that all the given coefficients are 0.</summary>
    public static double P(double[] values, double[][] covariance, int[] coefficients) =>
        SpecialFunctions.GammaUpperRegularized(
            coefficients.Length / 2.0,
            ChiSquared(values, covariance, coefficients) / 2
        );

    /// <summary>The two-sided p-value of one estimate.</summary>
    public static double P(double estimate, double se) =>
        SpecialFunctions.Erfc(Math.Abs(estimate) / (Math.Sqrt(2) * se));
}
