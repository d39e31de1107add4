using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Description;

/// <summary>
/// What a cohort shows before any model is fitted. Curves, ratios and tests are for an event of any cause.
/// </summary>
public sealed record CohortDescription
{
    public required CohortSummary Cohort { get; init; }

    public required Outcome Outcome { get; init; }

    /// <summary>Completes "Years since ...".</summary>
    public required string Origin { get; init; }

    /// <summary>The round times, from 0 on, at which patients at risk are counted.</summary>
    public required double[] Times { get; init; }

    public required ObservedSurvival Overall { get; init; }

    /// <summary>By the name of each cause.</summary>
    public required Dictionary<string, ObservedIncidence> Causes { get; init; }

    public required Dictionary<string, CovariateDescription> Covariates { get; init; }

    public required CoxRatios Cox { get; init; }

    public required Notice[] Notices { get; init; }
}

/// <summary>
/// A Kaplan-Meier curve, with the patients under observation at each of the description's round times.
/// </summary>
public sealed record ObservedSurvival(int Patients, int Events, Curve Survival, int[] AtRisk);

/// <summary>
/// One cause's Aalen-Johansen curve. <c>Risk</c> holds its values at the round times, and <c>TimeLost</c> the area
/// under it up to each of them, both with intervals.
/// </summary>
public sealed record ObservedIncidence(Curve Incidence, Curve? Risk, Curve? TimeLost);

public sealed record CovariateDescription(string Label)
{
    /// <summary>By each level or band that occurs; absent for a number without cuts.</summary>
    public Dictionary<string, ObservedSurvival>? Levels { get; init; }

    public ChiSquaredTest? LogRank { get; init; }

    /// <summary>The Grambsch-Therneau test of proportional hazards, in the model with all covariates.</summary>
    public ChiSquaredTest? Proportionality { get; init; }

    /// <summary>The comparisons by which its hazard ratios are read.</summary>
    public Contrast[] Contrasts { get; init; } = [];
}

/// <summary>A comparison in words, as in "per 10 years". Its log ratio is <c>Multiple</c> times the term's.</summary>
public sealed record Contrast(string Term, string Label, double Multiple = 1);

/// <summary>Log hazard ratios by term: of each covariate alone, and of all together.</summary>
public sealed record CoxRatios(
    Dictionary<string, Coefficient> Univariable,
    Dictionary<string, Coefficient> Multivariable
)
{
    /// <summary>The test of proportional hazards for all covariates at once.</summary>
    public ChiSquaredTest? Proportionality { get; init; }
}
