namespace PredictionWeb.Inference.Calculators;

/// <summary>The kinds of term that share a ridge penalty under automatic tuning.</summary>
public enum PenaltyGroup
{
    /// <summary>The baseline and the intercepts, which are not penalised.</summary>
    Baseline,

    /// <summary>Straight-line effects of numbers, and effects of levels.</summary>
    Linear,

    /// <summary>Departures of numbers' effects from a straight line.</summary>
    Curved,

    /// <summary>Changes of the linear effects with time.</summary>
    Varying,
}

/// <summary>How far tuning shrank one group of terms. <c>EffectiveTerms</c> is how many of them the data supported.</summary>
public sealed record GroupPenalty(PenaltyGroup Group, double Lambda, int Terms, double EffectiveTerms);

/// <summary>What tuning chose for one part of a model, such as one cause. The name is empty for the whole model.</summary>
public sealed record TunedPart(string Name, GroupPenalty[] Penalties)
{
    /// <summary>The effective number of the covariates' parameters.</summary>
    internal double EffectiveTerms => Penalties.Sum(penalty => penalty.EffectiveTerms);
}
