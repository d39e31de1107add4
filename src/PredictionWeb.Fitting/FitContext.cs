namespace PredictionWeb.Fitting;

/// <summary>What a long computation needs from its caller: limits, a way to be stopped, and somewhere to report progress.</summary>
public sealed record FitContext(
    FitLimits Limits,
    Action<FitProgress>? Progress = null,
    CancellationToken Cancellation = default
)
{
    public static FitContext Default { get; } = new(new FitLimits());

    /// <summary>Reports progress from 0 to 1, and stops here if the caller has cancelled.</summary>
    public void Report(double fraction, string step)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Invoke(new(fraction, step));
    }

    /// <summary>The context of a part of the work, whose own 0 to 1 is <paramref name="from"/> to <paramref name="to"/> of the whole.</summary>
    public FitContext Part(double from, double to, string name) =>
        Progress is not { } outer
            ? this
            : this with
            {
                Progress = inner =>
                    outer(
                        new(
                            from + (to - from) * inner.Fraction,
                            inner.Step.Length == 0 ? name : $"{name}: {inner.Step}"
                        )
                    ),
            };
}

public sealed record FitProgress(double Fraction, string Step);

/// <summary>Bounds that keep a mistyped recipe from taking the machine.</summary>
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
                $"There are {Prose.Number(count)} {what}, and the limit is {limit}. Use fewer, or raise PREDICTIONWEB_Limits__{setting}."
            );
        }
    }
}
