using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// What a treatment did to the time lost to one cause. Differences are treated minus control, so a benefit is negative.
/// </summary>
public sealed record EffectReport
{
    public required string Title { get; init; }

    /// <summary>The answer in one sentence.</summary>
    public required string Summary { get; init; }

    /// <summary>What must be true for the difference to be caused by the treatment.</summary>
    public required string Assumption { get; init; }

    /// <summary>The recipe's caution about its cohort.</summary>
    public string? Caution { get; init; }

    /// <summary>The recipe's <c>effect</c>, with every default filled in.</summary>
    public required EffectOptions Effect { get; init; }

    public required EffectLabels Labels { get; init; }

    public required CohortSummary Cohort { get; init; }

    public required ByArm<ArmSummary> Arms { get; init; }

    /// <summary>The RMTL at the chosen times.</summary>
    public required ByWeighting<ArmComparison> Curves { get; init; }

    /// <summary>The CIF from 0 to the last of the chosen times or the band's end.</summary>
    public required ByWeighting<ArmComparison> Incidence { get; init; }

    /// <summary>The RMTL difference at the band's times, with pointwise intervals.</summary>
    public required ByWeighting<Curve> Pointwise { get; init; }

    public required EffectBand Band { get; init; }

    public required FineGrayRatios FineGray { get; init; }

    public required EffectDiagnostics Diagnostics { get; init; }

    public required IReadOnlyList<Notice> Notices { get; init; }
}

/// <summary>The recipe's words for the treatment, the cause and the start of follow-up.</summary>
public sealed record EffectLabels(string Treatment, string Cause, string Origin);

public sealed record ByArm<T>(T Treated, T Control);

public sealed record ByWeighting<T>(T Adjusted, T Unadjusted);

/// <summary>
/// <c>AtRisk</c> counts the patients still followed at each chosen time. <c>EffectiveSize</c> is (Σ w)² / Σ w².
/// </summary>
public sealed record ArmSummary(
    string Level,
    int Patients,
    int Events,
    double LongestFollowUp,
    int[] AtRisk,
    double EffectiveSize
);

/// <summary><c>P</c> tests that the difference is 0, at each of its times.</summary>
public sealed record ArmComparison(Curve Treated, Curve Control, Curve Difference, double[] P);

/// <summary>
/// The adjusted difference ± <c>CriticalValue</c> standard errors, and the spans over which that excludes 0.
/// </summary>
public sealed record EffectBand(
    double CriticalValue,
    double[] Times,
    double[] Estimate,
    double[] Se,
    double[] Lower,
    double[] Upper,
    EffectSpan[] ExcludesZero
);

/// <summary>The arm that loses less time.</summary>
public enum Favoured
{
    Treated,
    Control,
}

public sealed record EffectSpan(double From, double To, Favoured Favours);

/// <summary>
/// Over all follow-up, and with follow-up cut at each chosen time. A ratio that is not finite is absent.
/// </summary>
public sealed record FineGrayRatios(
    FineGrayUpTo[] UpTo,
    SubdistributionRatio? Unadjusted = null,
    SubdistributionRatio? Adjusted = null
);

public sealed record FineGrayUpTo(
    double Time,
    SubdistributionRatio? Unadjusted = null,
    SubdistributionRatio? Adjusted = null
);
