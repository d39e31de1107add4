namespace PredictionWeb.Inference.Predictions;

/// <summary>The names of the curves, which are all that the rest of the product knows of a method.</summary>
internal static class CurveName
{
    public const string Survival = "survival";
    public const string Hazard = "hazard";
    public const string Rmst = "rmst";
    public const string DynamicSurvival = "dynamicSurvival";
    public const string HazardRatio = "hazardRatio";

    public static string HazardOf(string cause) => "hazard." + cause;

    public static string Cif(string cause) => "cif." + cause;

    public static string Rmtl(string cause) => "rmtl." + cause;
}
