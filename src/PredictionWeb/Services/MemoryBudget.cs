namespace PredictionWeb.Services;

/// <summary>
/// Bounds the bytes that large uploads or answers hold together. A small one is never refused, and neither is one that
/// has the budget to itself.
/// </summary>
internal sealed class MemoryBudget(long maxBytes, string whyRefused)
{
    /// <summary>The web server itself buffers this much for any connection.</summary>
    public const int UncountedBytes = 1 << 20;

    private readonly Lock gate = new();
    private long usedBytes;

    public long UsedBytes => Interlocked.Read(ref usedBytes);

    /// <summary>A share that is still empty. Disposing it gives its bytes back.</summary>
    public Share NewShare() => new(this);

    private void Change(long fromBytes, long toBytes)
    {
        lock (gate)
        {
            var usedByOthers = usedBytes - fromBytes;
            var grows = toBytes > fromBytes;
            if (grows && usedByOthers > 0 && usedByOthers + toBytes > maxBytes)
            {
                throw new BusyException(whyRefused);
            }

            usedBytes = usedByOthers + toBytes;
        }
    }

    internal sealed class Share(MemoryBudget budget) : IDisposable
    {
        private long countedBytes;

        /// <exception cref="BusyException">The budget has no room for so many bytes.</exception>
        public void Resize(long bytes)
        {
            var toCount = Math.Max(bytes - UncountedBytes, 0);
            budget.Change(countedBytes, toCount);
            countedBytes = toCount;
        }

        public void Dispose() => Resize(0);
    }
}
