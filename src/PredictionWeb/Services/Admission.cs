namespace PredictionWeb.Services;

/// <summary>
/// The shares of a server's cores and memory that costly work may take. An ordinary prediction needs none of them, so
/// it never waits behind that work.
/// </summary>
internal sealed class Admission(Limits limits) : IDisposable
{
    private const int OpenBatches = 4;
    private const long UnsentAnswerBytes = 128 << 20;

    /// <summary>The threads that compute costly predictions. As many again compute batches.</summary>
    public static int Threads => Math.Max(Environment.ProcessorCount / 2, 1);

    /// <summary>A turn lasts while a costly prediction is computed, and not while it is sent.</summary>
    public WorkQueue Predictions { get; } =
        new("predictions", Threads, limits.CostlyQueueLength, "Too many large predictions are waiting.");

    /// <summary>A turn lasts from the end of a batch's upload until its last row is sent.</summary>
    public WorkQueue Batches { get; } =
        new("batches", OpenBatches, limits.BatchQueueLength, "Too many batches are waiting.");

    /// <summary>The batches that have a turn compute one after another, a few hundred rows each time.</summary>
    public WorkQueue BatchSteps { get; } = new("batch steps", turns: 1, int.MaxValue, "Too many batches are running.");

    public MemoryBudget Uploads { get; } =
        new((long)OpenBatches * limits.MaxBatchBytes, "Other batches fill the memory that is set aside for them.");

    public MemoryBudget Answers { get; } = new(UnsentAnswerBytes, "Too many large answers are being downloaded.");

    /// <summary>The queues that can refuse a caller.</summary>
    public IEnumerable<WorkQueue> Queues => [Predictions, Batches];

    public void Dispose()
    {
        Predictions.Dispose();
        Batches.Dispose();
        BatchSteps.Dispose();
    }
}
