namespace PredictionWeb.Inference.Predictions;

/// <summary>A quantity over time in years, with its 95% interval where one can be computed.</summary>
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
    public int IndexOf(double time) => Array.FindIndex(Times, held => Inference.Times.Tied(held, time));

    /// <summary>The points at those of the times that the curve holds, in the order given.</summary>
    public Curve At(IEnumerable<double> times)
    {
        var points = times.Select(IndexOf).Where(index => index >= 0).ToArray();
        double[]? Pick(double[]? values) => values is null ? null : Array.ConvertAll(points, index => values[index]);
        return new(Pick(Times)!, Pick(Estimate)!, Pick(Lower), Pick(Upper), Pick(Se));
    }
}
