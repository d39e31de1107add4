using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

public enum EffectKind
{
    Cumulative,
    RealTime,
    HazardRatio,
    TimeVarying,
}

/// <summary>The effect of one design column over time; <c>Measure</c> labels the vertical axis.</summary>
public sealed record EffectCurve(string Term, EffectKind Kind, string Measure, Curve Curve);
