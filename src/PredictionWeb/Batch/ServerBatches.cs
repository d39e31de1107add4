using System.Threading.RateLimiting;

namespace PredictionWeb.Batch;

/// <summary>What the route and the page share, so that batches never delay a clinician's single prediction.</summary>
internal static class ServerBatches
{
    public const string TooLargeRemedy =
        $"Split or gzip the file, use 'predictionweb predict --patients', "
        + $"or raise {Limits.EnvironmentPrefix}Limits__{nameof(Limits.MaxBatchBytes)}.";

    private const int MaxConcurrentBatches = 4;

    private static readonly ConcurrencyLimiter Turns = new(
        new() { PermitLimit = MaxConcurrentBatches, QueueLimit = int.MaxValue }
    );

    public static int Threads => Math.Max(Environment.ProcessorCount / 2, 1);

    /// <summary>
    /// Each batch holds its file in memory, so only a few run at once. Disposing the result ends the turn.
    /// </summary>
    public static async Task<IDisposable> WaitForTurnAsync(CancellationToken cancellation) =>
        await Turns.AcquireAsync(1, cancellation);

    public static string FileName(Calculator calculator, string content) =>
        $"{Slug.Of(calculator.Name)}-v{calculator.Version}-{content}.csv";
}
