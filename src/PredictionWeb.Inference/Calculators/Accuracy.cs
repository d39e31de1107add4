using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The accuracy of one curve at each of <c>Times</c>, by which <c>Events</c> patients had had the event. A survival
/// curve is judged as the risk 1 - S, and a restricted mean as the time lost. A measure leaves out the times at which
/// it cannot be computed.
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

    /// <summary>Of the outcome on the logit of the risk. Below 1, the predictions are too extreme.</summary>
    public Curve? CalibrationSlope { get; init; }

    /// <summary>The mean absolute error of time lost, in years.</summary>
    public Curve? PredictionError { get; init; }

    public Shrinkage? Shrinkage { get; init; }

    public Calibration[]? Calibration { get; init; }

    public DecisionCurve[]? Decision { get; init; }

    public Subgroup[]? Subgroups { get; init; }

    public bool IsValid() =>
        Inference.Times.Ascend(Times)
        && EventsAreValid()
        && MeasuresAreValid()
        && ProportionsAreInRange()
        && PlotsAreValid()
        && (Subgroups ?? []).All(subgroup => subgroup.IsValid());

    /// <summary>Whether there is a value at each time, within its interval if the curve has one.</summary>
    public static bool IsValid(Curve curve)
    {
        double[]?[] columns = [curve.Estimate, curve.Lower, curve.Upper, curve.Se];
        var count = curve.Times.Length;
        var hasEveryValue = count > 0 && columns.All(values => values is null || values.Length == count);
        var hasBothLimitsOrNone = (curve.Lower is null) == (curve.Upper is null);
        bool IsOutsideLimits(int i) => curve.Lower?[i] > curve.Estimate[i] || curve.Upper?[i] < curve.Estimate[i];
        return hasEveryValue && hasBothLimitsOrNone && !Enumerable.Range(0, count).Any(IsOutsideLimits);
    }

    private bool EventsAreValid() =>
        Events.Length == Times.Length && Events.All(count => count >= 0 && count <= Patients);

    private bool MeasuresAreValid()
    {
        Curve?[] measures =
        [
            Observed,
            Expected,
            ObservedOverExpected,
            Auc,
            CIndex,
            Brier,
            ScaledBrier,
            CalibrationSlope,
            PredictionError,
        ];
        return measures.OfType<Curve>().All(curve => IsValid(curve) && curve.Times.All(Times.Contains));
    }

    private bool ProportionsAreInRange()
    {
        Curve?[] proportions = [Auc, CIndex, Brier];
        return proportions.OfType<Curve>().SelectMany(curve => curve.Estimate).All(value => value is >= 0 and <= 1);
    }

    private bool PlotsAreValid() => (Calibration ?? []).All(IsValidPlot) && (Decision ?? []).All(IsValidPlot);

    private bool IsValidPlot(Calibration plot) => Times.Contains(plot.Time) && IsValid(plot.AsCurve());

    private bool IsValidPlot(DecisionCurve plot) =>
        Times.Contains(plot.Time) && IsValid(plot.AsCurve()) && plot.TreatAll.Length == plot.Thresholds.Length;
}
