using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The hazard of the cause with index <c>Cause</c> over age and time, or a ratio of two such hazards.
/// </summary>
public sealed record HazardMap(string Title, int Cause, Surface Surface, bool IsRatio);
