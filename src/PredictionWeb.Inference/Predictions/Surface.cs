namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// A quantity over age at diagnosis and time since then, as <c>Estimate[age][time]</c>.
/// <c>Reached[age]</c> is the longest follow-up in the cohort near that age; later times rest on smoothing alone.
/// <c>Lower</c> and <c>Upper</c> are the limits of each point's 95% interval, if they were asked for.
/// </summary>
public sealed record Surface(
    double[] Ages,
    double[] Times,
    double[][] Estimate,
    double[] Reached,
    double[][]? Lower = null,
    double[][]? Upper = null
);
