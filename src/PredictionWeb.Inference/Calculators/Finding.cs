namespace PredictionWeb.Inference.Calculators;

/// <summary>The part of a review that shows the reason for a finding.</summary>
public enum EvidenceKind
{
    /// <summary>The table of validation measures.</summary>
    Accuracy,
    CalibrationPlot,
    Subgroups,

    /// <summary>The cohort's patients and events.</summary>
    Cohort,

    /// <summary>The notices of the fit and of its validation.</summary>
    Notices,
    Wording,
}

public enum RemedyKind
{
    /// <summary>Add the recipe's <c>validation</c> key.</summary>
    Validate,

    /// <summary>Set the recipe's <c>tuning</c> to automatic.</summary>
    Tune,
    RemoveCovariate,
    MergeLevels,

    /// <summary>Check which values mean an event and which mean censoring.</summary>
    CheckOutcome,
    GiveTitle,
    GivePopulation,
    NameEvents,

    /// <summary>Say in a covariate's help what its coded levels mean.</summary>
    ExplainCodes,
}

/// <summary>A change to the recipe that may remove a finding, with the covariate and levels that it concerns.</summary>
public sealed record Remedy(RemedyKind Kind, string? Covariate = null, string[]? Levels = null);

/// <summary>
/// One reason for a verdict. The message is for the statistician, and may hold counts and cells of the cohort's file.
/// A doubt about the data has the code of its notice.
/// </summary>
public sealed record Finding(string Code, string Message)
{
    public const string Discrimination = "discrimination";

    /// <summary>The scaled Brier score is 0 or less.</summary>
    public const string NoGain = "brier";
    public const string Calibration = "calibration";
    public const string CalibrationSlope = "calibration-slope";
    public const string Subgroup = "subgroup";
    public const string SampleSize = "sample-size";
    public const string MissingWording = "wording";

    /// <summary>The level that this finding alone would give. It is passed for one that is only a remark.</summary>
    public required VerdictLevel Level { get; init; }

    public required EvidenceKind Evidence { get; init; }

    /// <summary>The covariate that the finding concerns.</summary>
    public string? Covariate { get; init; }

    /// <summary>The <see cref="Calculators.Subgroup.Group"/> that the finding concerns.</summary>
    public string? Group { get; init; }

    public Remedy? Remedy { get; init; }
}
