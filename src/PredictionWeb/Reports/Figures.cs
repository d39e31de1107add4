using MathNet.Numerics.Distributions;
using PredictionWeb.Charts;

namespace PredictionWeb.Reports;

/// <summary>Numbers as tables show them, on a page and in a terminal.</summary>
internal static class Figures
{
    private const double SmallestP = 0.001;
    private const double SmallestFixedPoint = 0.001;
    private const double FixedPointLimit = 1e6;

    /// <summary>Four decimals, or scientific notation for a very small or very large value.</summary>
    public static string Coefficient(double? value)
    {
        if (value is not { } number)
        {
            return "";
        }

        var size = Math.Abs(number);
        var isFixedPoint = size == 0 || (size >= SmallestFixedPoint && size < FixedPointLimit);
        return number.ToString(isFixedPoint ? "0.0000" : "0.00e0");
    }

    /// <summary>The two-sided p-value of the Wald test, or nothing without a standard error.</summary>
    public static string P(Coefficient coefficient)
    {
        if (coefficient.Se is not > 0)
        {
            return "";
        }

        var z = coefficient.Estimate / coefficient.Se.Value;
        return P(2 * Normal.CDF(0, 1, -Math.Abs(z)));
    }

    public static string P(double p) => p < SmallestP ? "<0.001" : p.ToString("0.000");

    public static string Value(double value, Measure measure) =>
        measure switch
        {
            Measure.Probability => $"{100 * value:0.0}%",
            Measure.Rate => $"{value:0.0000}",
            _ => $"{value:0.00}",
        };

    /// <summary>"0.71 (0.66 to 0.75)", or the estimate alone.</summary>
    public static string WithInterval(Curve curve, int point, Func<double, string> format)
    {
        var estimate = format(curve.Estimate[point]);
        if (curve.Lower is null || curve.Upper is null)
        {
            return estimate;
        }

        return $"{estimate} ({format(curve.Lower[point])} to {format(curve.Upper[point])})";
    }

    /// <summary>The estimate and its interval at a time, or nothing if the curve has no such time.</summary>
    public static string AtTime(Curve curve, double time, Func<double, string> format)
    {
        var point = curve.IndexOf(time);
        return point >= 0 ? WithInterval(curve, point, format) : "";
    }
}
