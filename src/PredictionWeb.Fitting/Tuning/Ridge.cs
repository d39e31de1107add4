namespace PredictionWeb.Fitting.Tuning;

/// <summary>The penalty ½ φ λ Σ w β² on the coefficients of tuned terms. Several may weigh on one term.</summary>
/// <param name="Limits">The range in which λ is chosen; null for a λ that is fixed.</param>
public sealed record Ridge(double[] Weights, double Lambda, Interval? Limits = null)
{
    /// <summary>The range of λ for a group of effects.</summary>
    public static Interval EffectLimits { get; } = new(0.1, 1e4);

    /// <summary>The kind of effect that it shrinks, under which it is reported.</summary>
    public PenaltyGroup Group { get; init; } = PenaltyGroup.Baseline;

    /// <summary>φ, the variance of these terms' scores over their information. It is 1 in a true likelihood.</summary>
    public double Dispersion { get; init; } = 1;

    /// <summary>The penalty that a group's terms share, at the λ from which its search starts.</summary>
    public static Ridge Of(PenaltyGroup group, TunedTerm[] terms)
    {
        const double FirstLinearLambda = 4;
        const double FirstOtherLambda = 100;
        var weights = Array.ConvertAll(terms, term => term.Group == group ? 1.0 : 0);
        var lambda = group == PenaltyGroup.Linear ? FirstLinearLambda : FirstOtherLambda;
        return new(weights, lambda, EffectLimits) { Group = group };
    }
}
