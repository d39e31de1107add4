using System.Diagnostics;

namespace PredictionWeb.Services;

/// <summary>
/// One upload or download, which ends with a <see cref="TimeoutException"/> if the caller stalls or is too slow in all.
/// Only the time spent waiting for the caller counts.
/// </summary>
internal sealed class Transfer(Limits limits, CancellationToken cancellation)
{
    /// <summary>A whole block must move within the idle time, so that a byte now and then is no progress.</summary>
    private const int BlockBytes = 1 << 14;

    private readonly Stopwatch waited = new();

    /// <summary>
    /// The rest of a stream in memory, positioned at its start; null if it is longer than <paramref name="maxBytes"/>.
    /// Memory is taken as the bytes arrive, so announcing a large file costs the server nothing.
    /// </summary>
    public async Task<MemoryStream?> ReceiveAsync(Stream source, int maxBytes, MemoryBudget.Share memory)
    {
        var copy = new MemoryStream();
        var block = new byte[BlockBytes];
        var read = 0;
        async ValueTask FillBlockAsync(CancellationToken timeout) =>
            read = await source.ReadAtLeastAsync(block, block.Length, throwOnEndOfStream: false, timeout);

        do
        {
            await WaitAsync(FillBlockAsync);
            var length = copy.Length + read;
            if (length > maxBytes)
            {
                return null;
            }

            if (length > copy.Capacity)
            {
                var capacity = (int)Math.Clamp(2L * copy.Capacity, length, maxBytes);
                memory.Resize(capacity);
                copy.Capacity = capacity;
            }

            copy.Write(block, 0, read);
        } while (read == block.Length);

        copy.Position = 0;
        return copy;
    }

    public async Task SendAsync(Stream destination, ReadOnlyMemory<byte> bytes)
    {
        for (var start = 0; start < bytes.Length; start += BlockBytes)
        {
            var block = bytes.Slice(start, Math.Min(BlockBytes, bytes.Length - start));
            await WaitAsync(timeout => destination.WriteAsync(block, timeout));
        }
    }

    /// <summary>A timer cannot be set to much more than a month.</summary>
    private static TimeSpan Duration(int seconds) => TimeSpan.FromSeconds(Math.Min(seconds, TimeSpan.SecondsPerDay));

    private static TimeoutException Ended(string what, int seconds, string setting) =>
        new(
            $"The transfer {what} {Prose.Count(seconds, "second")}. "
                + $"Try again, or raise {Limits.EnvironmentPrefix}Limits__{setting}."
        );

    private TimeoutException Stalled() =>
        Ended("stalled for", limits.BatchIdleSeconds, nameof(Limits.BatchIdleSeconds));

    private TimeoutException TooSlow() =>
        Ended("took more than", limits.BatchTransferSeconds, nameof(Limits.BatchTransferSeconds));

    private async Task WaitAsync(Func<CancellationToken, ValueTask> moveBlock)
    {
        var idle = Duration(limits.BatchIdleSeconds);
        var remaining = Duration(limits.BatchTransferSeconds) - waited.Elapsed;
        if (remaining <= TimeSpan.Zero)
        {
            throw TooSlow();
        }

        var endsByIdling = idle <= remaining;
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter(endsByIdling ? idle : remaining);
        waited.Start();
        try
        {
            await moveBlock(timer.Token);
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw endsByIdling ? Stalled() : TooSlow();
        }
        finally
        {
            waited.Stop();
        }
    }
}
