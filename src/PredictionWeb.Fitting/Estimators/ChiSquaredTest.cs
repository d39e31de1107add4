using MathNet.Numerics;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Estimators;

public sealed record ChiSquaredTest(double Statistic, int Df, double P)
{
    /// <summary>A score with less than this share of its variance left by the others adds no information.</summary>
    private const double SingularBelow = 1e-10;

    /// <summary>The score test u'V⁻¹u; null if the variance is singular.</summary>
    public static ChiSquaredTest? OfScore(double[] score, double[][] variance, int df)
    {
        if (df == 0 || Cholesky.Factor(variance, out _, SingularBelow) is not { } factor)
        {
            return null;
        }

        var statistic = Math.Max(Vectors.Dot(score, factor.Solve(score)), 0);
        return new(statistic, df, SpecialFunctions.GammaUpperRegularized(df / 2.0, statistic / 2));
    }
}
