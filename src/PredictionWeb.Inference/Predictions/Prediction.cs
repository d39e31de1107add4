namespace PredictionWeb.Inference.Predictions;

public sealed record Prediction(
    string Calculator,
    int Version,
    Dictionary<string, ModelPrediction> Models,
    IReadOnlyList<Notice> Notices
);
