using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Fitting.Comparisons;

/// <summary>
/// One measure of two calculators on the same patients. The difference is the draft's minus the live one's.
/// </summary>
public sealed record PairedMeasure(double Draft, double Live, Measurement Difference);

/// <summary>
/// The headlines of a draft and of the live version, compared on the same patients at one time. The draft is better if
/// the difference in AUC is above 0, and if that in the Brier score is below 0.
/// </summary>
public sealed record Comparison(int Patients, int Events, double Time, PairedMeasure Auc, PairedMeasure Brier)
{
    /// <summary>Whether the draft was fitted to these patients, and so was refitted in folds to predict them.</summary>
    public bool DraftIsCrossValidated { get; init; }

    public bool LiveIsCrossValidated { get; init; }

    /// <summary>What may favour one of the two.</summary>
    public Notice[] Notices { get; init; } = [];
}
