namespace PredictionWeb.Inference.Calculators;

/// <summary>A measure of accuracy as a calculator's paper prints it. Nothing here recomputed it.</summary>
public sealed record ReportedFigure(
    ValidationKind Kind,
    string Cohort,
    string Measure,
    double Estimate,
    double? Lower = null,
    double? Upper = null
);
