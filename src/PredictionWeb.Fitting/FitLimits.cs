namespace PredictionWeb.Fitting;

/// <summary>Bounds that keep a mistyped recipe from using all the memory or time of the machine.</summary>
public sealed record FitLimits
{
    public int MaxDesignColumns { get; init; } = 200;

    public int MaxModels { get; init; } = 20;

    public int MaxHorizons { get; init; } = 200;

    public int MaxLandmarks { get; init; } = 200;

    public int MaxBins { get; init; } = 500;

    public int MaxSegments { get; init; } = 30;

    public int MaxStrata { get; init; } = 50;

    public int MaxBootstrap { get; init; } = 2000;

    public int MaxTimes { get; init; } = Inference.Predictions.Predictor.DefaultMaxTimes;

    /// <summary>Refuses a count past its limit; <paramref name="setting"/> is the limit's name.</summary>
    public static void Require(double count, int limit, string what, string setting)
    {
        if (count > limit)
        {
            throw new RefusalException(
                $"There are {Prose.Number(count)} {what}, and the limit is {limit}. "
                    + $"Use fewer, or raise PREDICTIONWEB_Limits__{setting}."
            );
        }
    }
}
