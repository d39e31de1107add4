namespace PredictionWeb.Admin;

/// <summary>The steps from a file to a published calculator, in order.</summary>
public enum CalculatorStep
{
    Upload,
    Map,
    Methods,
    Fit,
    Review,
}
