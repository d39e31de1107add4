using MathNet.Numerics;

namespace PredictionWeb.Fitting.Numerics;

internal static class Wald
{
    /// <summary>β'V⁻¹β over the given coefficients; 0 if their covariance is singular.</summary>
    public static double ChiSquared(double[] values, double[][] covariance, int[] coefficients)
    {
        var tested = Vectors.Select(values, coefficients);
        var factor = Cholesky.Factor(Matrix.Select(covariance, coefficients), out _);
        return factor is null ? 0 : Vectors.Dot(tested, factor.Solve(tested));
    }

    /// <summary>The p-value of the hypothesis that all the given coefficients are 0.</summary>
    public static double P(double[] values, double[][] covariance, int[] coefficients)
    {
        var chiSquared = ChiSquared(values, covariance, coefficients);
        return SpecialFunctions.GammaUpperRegularized(coefficients.Length / 2.0, chiSquared / 2);
    }

    /// <summary>The two-sided p-value of one estimate.</summary>
    public static double P(double estimate, double se) =>
        SpecialFunctions.Erfc(Math.Abs(estimate) / (Math.Sqrt(2) * se));
}
