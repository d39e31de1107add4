using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// What happened in each group of patients with similar predictions, against the group's mean prediction.
/// </summary>
public sealed record Calibration(double Time, double[] Predicted, double[] Observed, double[] Lower, double[] Upper)
{
    public Curve AsCurve() => new(Predicted, Observed, Lower, Upper);
}
