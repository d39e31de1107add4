namespace PredictionWeb.Services;

internal static class BoundedCopy
{
    private const int BufferBytes = 1 << 14;

    /// <summary>
    /// The rest of a stream in memory, positioned at its start; null if it is longer than <paramref name="maxBytes"/>.
    /// </summary>
    /// <exception cref="TimeoutException">Next to nothing arrived for as long as <paramref name="idle"/>.</exception>
    public static async Task<MemoryStream?> ReadAsync(
        Stream source,
        int maxBytes,
        CancellationToken cancellation,
        TimeSpan? idle = null
    )
    {
        var copy = new MemoryStream();
        var buffer = new byte[BufferBytes];
        int read;
        while ((read = await FillAsync(source, buffer, idle, cancellation)) > 0)
        {
            if (copy.Length + read > maxBytes)
            {
                return null;
            }

            copy.Write(buffer, 0, read);
        }

        copy.Position = 0;
        return copy;
    }

    /// <summary>Waits for a whole buffer, so that a byte now and then does not count as progress.</summary>
    private static async Task<int> FillAsync(
        Stream source,
        byte[] buffer,
        TimeSpan? idle,
        CancellationToken cancellation
    )
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter(idle ?? Timeout.InfiniteTimeSpan);
        try
        {
            return await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, timer.Token);
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The stream stalled.");
        }
    }
}
