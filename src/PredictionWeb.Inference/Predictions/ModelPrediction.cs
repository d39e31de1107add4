namespace PredictionWeb.Inference.Predictions;

public sealed record ModelPrediction(Dictionary<string, Curve> Curves, Dictionary<string, Surface>? Surfaces = null)
{
    /// <summary>The curve, or null if the model does not give it.</summary>
    public Curve? Find(CurveId curve) => Curves.GetValueOrDefault(curve.Name);

    /// <summary>A curve that the model is known to give.</summary>
    public Curve CurveOf(CurveId curve) => Curves[curve.Name];
}
