using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// Whose outcomes the predictions were set against: the patients that the model was fitted to, patients of the same
/// source who were held out of the fit, or another cohort.
/// </summary>
public enum ValidationKind
{
    Apparent,
    Internal,
    External,
}

/// <summary>How well a calculator's models predicted one cohort's outcomes, as <c>Models[model][curve]</c>.</summary>
public sealed record ValidationReport
{
    public required ValidationKind Kind { get; init; }

    /// <summary>The cohort in a line.</summary>
    public string? Label { get; init; }

    /// <summary>Of a cross-validation.</summary>
    public int? Folds { get; init; }

    public int? Seed { get; init; }

    public required CohortSummary Cohort { get; init; }

    public required Dictionary<string, Dictionary<string, Accuracy>> Models { get; init; }

    public Notice[] Notices { get; init; } = [];

    public bool IsValid(Calculator calculator) =>
        Folds is null or > 1
        && Cohort.IsValid(calculator)
        && Models.All(entry =>
            Array.Find(calculator.Models, model => model.Name == entry.Key) is { } model
            && entry.Value.All(curve => model.CurveNames().Contains(curve.Key) && curve.Value.IsValid())
        );
}

/// <summary>
/// The accuracy of one curve at each of <c>Times</c>, by which <c>Events</c> patients had had the event. A survival curve is judged
/// as the risk 1 - S, and a restricted mean as the time lost. A measure leaves out the times at which it cannot be had.
/// </summary>
public sealed record Accuracy(int Patients, double[] Times, int[] Events)
{
    public Curve? Observed { get; init; }

    public Curve? Expected { get; init; }

    public Curve? ObservedOverExpected { get; init; }

    public Curve? Auc { get; init; }

    public Curve? CIndex { get; init; }

    public Curve? Brier { get; init; }

    public Curve? ScaledBrier { get; init; }

    /// <summary>The mean absolute error of time lost, in years.</summary>
    public Curve? PredictionError { get; init; }

    public Shrinkage? Shrinkage { get; init; }

    public Calibration[]? Calibration { get; init; }

    public DecisionCurve[]? Decision { get; init; }

    public bool IsValid() =>
        Inference.Times.Ascend(Times)
        && Events.Length == Times.Length
        && Events.All(count => count >= 0 && count <= Patients)
        && new[] { Observed, Expected, ObservedOverExpected, Auc, CIndex, Brier, ScaledBrier, PredictionError }.All(
            curve => curve is null || (IsValid(curve) && curve.Times.All(Times.Contains))
        )
        && new[] { Auc, CIndex, Brier }.All(curve => curve?.Estimate.All(value => value is >= 0 and <= 1) != false)
        && Calibration?.All(plot => Times.Contains(plot.Time) && IsValid(plot.AsCurve())) != false
        && Decision?.All(plot =>
            Times.Contains(plot.Time) && IsValid(plot.AsCurve()) && plot.TreatAll.Length == plot.Thresholds.Length
        ) != false;

    /// <summary>Whether there is a value at each time, within its interval if the curve has one.</summary>
    public static bool IsValid(Curve curve) =>
        curve.Times.Length > 0
        && new[] { curve.Estimate, curve.Lower, curve.Upper, curve.Se }.All(values =>
            (values ?? curve.Times).Length == curve.Times.Length
        )
        && curve.Lower is null == curve.Upper is null
        && curve
            .Estimate.Index()
            .All(point => !(curve.Lower?[point.Index] > point.Item) && !(curve.Upper?[point.Index] < point.Item));
}

/// <summary>What happened in each group of patients with similar predictions, against the group's mean prediction.</summary>
public sealed record Calibration(double Time, double[] Predicted, double[] Observed, double[] Lower, double[] Upper)
{
    public Curve AsCurve() => new(Predicted, Observed, Lower, Upper);
}

/// <summary>The net benefit of acting on patients whose risk reaches each threshold, and of acting on everybody.</summary>
public sealed record DecisionCurve(
    double Time,
    double[] Thresholds,
    double[] NetBenefit,
    double[] Lower,
    double[] Upper,
    double[] TreatAll
)
{
    public Curve AsCurve() => new(Thresholds, NetBenefit, Lower, Upper);
}

/// <summary>The heuristic shrinkage factor (χ² - df) / χ². It describes the fit, whatever cohort is being validated on.</summary>
public sealed record Shrinkage(double Estimate, double Lower, double Upper, double ChiSquared, int Df);

/// <summary>A measure of accuracy as a calculator's paper prints it. Nothing here recomputed it.</summary>
public sealed record ReportedFigure(
    ValidationKind Kind,
    string Cohort,
    string Measure,
    double Estimate,
    double? Lower = null,
    double? Upper = null
);

/// <summary>
/// The calculator whose covariate effects a recalibrated one keeps, and the cohort that they came from. <c>Baselines</c> holds each model's
/// curves for the local cohort's average patient, with intervals for the uncertainty of the new baseline alone.
/// </summary>
public sealed record Provenance(string Calculator, int Version, Dictionary<string, Dictionary<string, Curve>> Baselines)
{
    public string? Label { get; init; }

    public CohortSummary? Cohort { get; init; }

    public bool IsValid(Calculator calculator) =>
        Baselines.All(entry =>
            Array.Find(calculator.Models, model => model.Name == entry.Key) is { } model
            && entry.Value.All(curve => model.CurveNames().Contains(curve.Key) && Accuracy.IsValid(curve.Value))
        );
}
