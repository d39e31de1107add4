using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The net benefit of acting on patients whose risk reaches each threshold, and of acting on everybody.
/// </summary>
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
