using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The calculator whose covariate effects a recalibrated one keeps, and the cohort that they came from.
/// <c>Baselines</c> holds each model's curves for the local cohort's average patient, with intervals for the
/// uncertainty of the new baseline alone.
/// </summary>
public sealed record Provenance(string Calculator, int Version, Dictionary<string, Dictionary<string, Curve>> Baselines)
{
    public string? Label { get; init; }

    public CohortSummary? Cohort { get; init; }

    public bool IsValid(Calculator calculator) => Baselines.All(entry => IsValid(calculator, entry.Key, entry.Value));

    private static bool IsValid(Calculator calculator, string model, Dictionary<string, Curve> curves) =>
        calculator.HasCurves(model, curves.Keys) && curves.Values.All(Accuracy.IsValid);
}
