namespace PredictionWeb.Fitting.Tuning;

/// <summary>A penalised maximum, in the method's standardised coefficients.</summary>
/// <param name="LogLikelihood">Without the penalty, and not scaled.</param>
/// <param name="Bread">
/// The inverse of the penalised information. For a true likelihood this is the covariance. For a stacked one the
/// covariance is Bread × (the products of the patients' scores) × Bread + <paramref name="FromPenalty"/>.
/// </param>
/// <param name="FromPenalty">V Λ V, the part of the covariance that allows for the bias of shrinking.</param>
public sealed record TunedFit(
    double[] Theta,
    double LogLikelihood,
    double[][] Bread,
    double[][] FromPenalty,
    GroupPenalty[] Penalties
);
