namespace PredictionWeb.Inference.Calculators;

/// <summary>The coefficients whose names start with <c>Prefix</c>, and what people call them.</summary>
public sealed record TermGroup(string Prefix, string Label);
