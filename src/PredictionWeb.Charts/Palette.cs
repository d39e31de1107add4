namespace PredictionWeb.Charts;

/// <summary>
/// The colours of every figure, told apart by lightness as well as hue. site.css holds the same ones as tokens.
/// </summary>
internal static class Palette
{
    public const string Ink = "#1c2733";
    public const string Muted = "#566472";
    public const string Rule = "#e3e8ed";
    public const string Faded = "#cfd5db";
    public const string EventFree = "#0b7a75";

    private static readonly string[] Causes = ["#c2410c", "#4b3f8f", "#b08400", "#8a5a44", "#2b8cbe", "#6b7280"];
    private static readonly string[] Scenarios = ["#1d5fb0", "#c77c02", "#a8326e", "#37424e"];

    /// <summary>For the second of two measures of accuracy in one figure.</summary>
    public static string SecondMeasure => Scenario(3);

    public static string Cause(int index) => Causes[index % Causes.Length];

    public static string Scenario(int index) => Scenarios[index % Scenarios.Length];
}
