using System.Text.Json;

namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// One patient, by covariate name; a null value means unknown. Without times, each model uses a grid over its own
/// range.
/// </summary>
public sealed record PredictionRequest(
    Dictionary<string, JsonElement> Patient,
    double[]? Times = null,
    bool Surfaces = false
);
