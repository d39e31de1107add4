using MathNet.Numerics.Distributions;
using PredictionWeb.Charts;

namespace PredictionWeb.Reports;

/// <summary>Numbers as tables show them, on a page and in a terminal.</summary>
internal static class Figures
{
    public static string Coefficient(double? value) =>
        value is not { } own ? "" : own.ToString(Math.Abs(own) is 0 or (>= 0.001 and < 1e6) ? "0.0000" : "0.00e0");

    public static string P(Coefficient coefficient) =>
        coefficient.Se > 0 ? P(2 * Normal.CDF(0, 1, -Math.Abs(coefficient.Estimate / coefficient.Se.Value))) : "";

    public static string P(double p) => p < 0.001 ? "<0.001" : p.ToString("0.000");

    public static string Value(double value, Measure measure) =>
        measure switch
        {
            Measure.Probability => $"{100 * value:0.0}%",
            Measure.Rate => $"{value:0.0000}",
            _ => $"{value:0.00}",
        };

    /// <summary>"0.71 (0.66 to 0.75)", or the estimate alone.</summary>
    public static string WithInterval(Curve curve, int point, Func<double, string> format) =>
        format(curve.Estimate[point])
        + (
            curve is { Lower: { } lower, Upper: { } upper }
                ? $" ({format(lower[point])} to {format(upper[point])})"
                : ""
        );
}
