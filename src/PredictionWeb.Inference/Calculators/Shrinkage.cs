namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// The heuristic shrinkage factor (χ² - df) / χ². It describes the fit, whatever cohort is being validated on.
/// </summary>
public sealed record Shrinkage(double Estimate, double Lower, double Upper, double ChiSquared, int Df);
