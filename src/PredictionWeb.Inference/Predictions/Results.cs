using System.Text.Json;

namespace PredictionWeb.Inference.Predictions;

/// <summary>One patient, by covariate name; a null value means unknown. Without times, each model uses a grid over its own range.</summary>
public sealed record PredictionRequest(
    Dictionary<string, JsonElement> Patient,
    double[]? Times = null,
    bool Surfaces = false
);

public sealed record Prediction(
    string Calculator,
    int Version,
    Dictionary<string, ModelPrediction> Models,
    IReadOnlyList<Notice> Notices
);

public sealed record ModelPrediction(Dictionary<string, Curve> Curves, Dictionary<string, Surface>? Surfaces = null);

/// <summary>A quantity over time in years, with its 95% interval where one can be had.</summary>
public sealed record Curve(
    double[] Times,
    double[] Estimate,
    double[]? Lower = null,
    double[]? Upper = null,
    double[]? Se = null
)
{
    /// <summary>The 97.5th percentile of the standard Normal distribution.</summary>
    public const double Z95 = 1.959963984540054;

    /// <summary>A curve with the interval estimate ± 1.96 se.</summary>
    public static Curve Normal(double[] times, double[] estimate, double[] se) =>
        new(
            times,
            estimate,
            [.. estimate.Zip(se, (value, error) => value - Z95 * error)],
            [.. estimate.Zip(se, (value, error) => value + Z95 * error)],
            se
        );

    /// <summary>Where the curve holds a time, or -1.</summary>
    public int IndexOf(double time) => Array.FindIndex(Times, own => Inference.Times.Tied(own, time));

    /// <summary>The points at those of the times that the curve holds, in the order given.</summary>
    public Curve At(IEnumerable<double> times)
    {
        var points = times.Select(IndexOf).Where(index => index >= 0).ToArray();
        double[]? Pick(double[]? values) => values is null ? null : Array.ConvertAll(points, index => values[index]);
        return new(Pick(Times)!, Pick(Estimate)!, Pick(Lower), Pick(Upper), Pick(Se));
    }
}

/// <summary>
/// A quantity over age at diagnosis and time since then, as <c>Estimate[age][time]</c>.
/// <c>Reached[age]</c> is the longest follow-up in the cohort near that age; later times rest on smoothing alone.
/// </summary>
public sealed record Surface(double[] Ages, double[] Times, double[][] Estimate, double[] Reached);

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
