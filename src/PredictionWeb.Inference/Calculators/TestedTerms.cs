namespace PredictionWeb.Inference.Calculators;

/// <summary>Some of the <c>Estimates</c>, by position.</summary>
public sealed record TestedTerms(Estimates Estimates, int[] Terms);
