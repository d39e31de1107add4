namespace PredictionWeb.Fitting.Recipes;

/// <summary>A fitted model, with the options that produced it, every default filled in.</summary>
public sealed record ModelFit(Model Model, ModelOptions Completed, IReadOnlyList<Notice> Notices)
{
    public double? LogLikelihood { get; init; }

    public Dictionary<string, Smoothing>? Smoothing { get; init; }
}

public sealed record Smoothing(double EffectiveDimension, double Bic, double Aic, double[] Log10Rho);
