using System.Runtime.CompilerServices;
using System.Threading.RateLimiting;

namespace PredictionWeb.Services;

/// <summary>Lets a few callers work at once and a few more wait in order. It refuses the rest.</summary>
internal sealed class WorkQueue(string name, int turns, int length, string whyRefused) : IDisposable
{
    private readonly ConcurrencyLimiter limiter = new(new() { PermitLimit = turns, QueueLimit = length });
    private long refused;

    public string Name => name;

    public int Turns => turns;

    public long Running => turns - limiter.GetStatistics()!.CurrentAvailablePermits;

    public long Waiting => limiter.GetStatistics()!.CurrentQueuedCount;

    /// <summary>The callers that were refused since the server started.</summary>
    public long Refused => Interlocked.Read(ref refused);

    /// <summary>Disposing the result ends the turn.</summary>
    /// <exception cref="BusyException">The queue is full.</exception>
    public async Task<IDisposable> WaitForTurnAsync(CancellationToken cancellation)
    {
        var turn = await limiter.AcquireAsync(permitCount: 1, cancellation);
        if (!turn.IsAcquired)
        {
            Interlocked.Increment(ref refused);
            throw new BusyException(whyRefused);
        }

        return turn;
    }

    /// <summary>
    /// Waits for a turn, and does the work on a thread of its own. The thread pool stays free to answer other requests.
    /// </summary>
    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        using var turn = await WaitForTurnAsync(cancellation);
        const TaskCreationOptions separateThread =
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
        return await Task.Factory.StartNew(work, cancellation, separateThread, TaskScheduler.Default);
    }

    /// <summary>Computes each item in a turn of its own. No turn is held while the caller uses an item.</summary>
    public async IAsyncEnumerable<T> RunEachAsync<T>(
        IEnumerable<T> items,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var cursor = items.GetEnumerator();
        while (await RunAsync(cursor.MoveNext, cancellation))
        {
            yield return cursor.Current;
        }
    }

    public void Dispose() => limiter.Dispose();
}
