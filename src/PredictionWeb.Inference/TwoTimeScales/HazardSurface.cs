using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary><c>Resamples</c> holds the coefficients of each bootstrap refit.</summary>
public sealed record HazardSurface(double[] Log10Rho, Estimates Coefficients, double[][]? Resamples = null)
{
    private const int Axes = 2;

    internal bool IsValid(string[] terms)
    {
        var hasFullFit = Coefficients is { Covariance: not null, Dropped: null } && Coefficients.Match(terms);
        var hasPenaltyPerAxis = Log10Rho.Length == Axes;
        var hasValidResamples =
            Resamples is null || (Resamples.Length > 1 && Resamples.All(draw => draw.Length == terms.Length));
        return hasFullFit && hasPenaltyPerAxis && hasValidResamples;
    }
}
