using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>One cause's fitted surface, in standardised coefficients.</summary>
/// <param name="Refit">The coefficients for another likelihood, such as a resample's, under the same penalties.</param>
internal sealed record CauseSurface(
    double[] Theta,
    double[][] Covariance,
    Smoothing Smoothing,
    Func<SurfaceLikelihood, double[]> Refit
)
{
    /// <summary>The Newton decrement of a refit.</summary>
    public const double RefitTolerance = 1e-6;

    public VaryingEffects? Varying { get; init; }

    /// <summary>Null unless the surface was tuned.</summary>
    public GroupPenalty[]? Penalties { get; init; }
}
