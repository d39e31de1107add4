namespace PredictionWeb.Inference;

/// <summary>Something true about a result that its reader must know.</summary>
public sealed record Notice(string Code, string Message, string? Model = null)
{
    public const string RowsExcluded = "rows-excluded";
    public const string UnevenExclusion = "uneven-exclusion";
    public const string RowsSkipped = "rows-skipped";
    public const string AssumedFormat = "assumed-format";
    public const string NothingExcluded = "nothing-excluded";
    public const string RepeatedPatients = "repeated-patients";
    public const string DoubtfulFollowUp = "doubtful-follow-up";
    public const string Imputed = "imputed";
    public const string UnmatchedValue = "unmatched-value";
    public const string DoubtfulStatus = "doubtful-status";
    public const string PossibleLeak = "possible-leak";
    public const string WeakModel = "weak-model";
    public const string ModelsDisagree = "models-disagree";
    public const string ZeroTime = "zero-time";
    public const string Ungrouped = "ungrouped";
    public const string OpenGroup = "open-group";
    public const string Recoded = "recoded";
    public const string KnotsReduced = "knots-reduced";
    public const string WindowShortened = "window-shortened";
    public const string FewEvents = "few-events";
    public const string PoorFit = "poor-fit";
    public const string UnstableWeights = "unstable-weights";
    public const string PoorOverlap = "poor-overlap";
    public const string Imbalance = "imbalance";
    public const string NoConfounders = "no-confounders";
    public const string CoarseTimes = "coarse-times";
    public const string NotProportional = "not-proportional";
    public const string CensoringDependsOnCovariate = "censoring-depends-on-covariate";
    public const string PossibleIdentifiers = "possible-identifiers";
    public const string OutsideFollowUp = "outside-follow-up";
    public const string OutsideTrainingRange = "outside-training-range";
    public const string AssumedValue = "assumed-value";
    public const string Clamped = "clamped";
    public const string NotMonotone = "not-monotone";
    public const string Inconsistent = "inconsistent";
    public const string NotValidated = "not-validated";
    public const string NotRecalibrated = "not-recalibrated";
    public const string NotDescribed = "not-described";
    public const string OtherLevels = "other-levels";
    public const string SameCohort = "same-cohort";
    public const string AssumedOutcome = "assumed-outcome";
    public const string NoIntervals = "no-intervals";
    public const string RepeatsRefused = "repeats-refused";
    public const string NoBaseline = "no-baseline";
}
