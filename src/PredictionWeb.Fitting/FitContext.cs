namespace PredictionWeb.Fitting;

/// <summary>
/// What a long computation needs from its caller: limits, a way to be stopped, and somewhere to report progress.
/// </summary>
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

    /// <summary>
    /// The context of a part of the work, whose own 0 to 1 is <paramref name="from"/> to <paramref name="to"/> of the
    /// whole.
    /// </summary>
    public FitContext Part(double from, double to, string name)
    {
        if (Progress is null)
        {
            return this;
        }

        void ReportToWhole(FitProgress part)
        {
            var fraction = from + (to - from) * part.Fraction;
            var step = part.Step.Length == 0 ? name : $"{name}: {part.Step}";
            Progress(new(fraction, step));
        }

        return this with
        {
            Progress = ReportToWhole,
        };
    }
}

public sealed record FitProgress(double Fraction, string Step);
