namespace PredictionWeb.Services;

internal static class BoundedCopy
{
    private const int BufferBytes = 1 << 14;

    /// <summary>
    /// The rest of a stream in memory, positioned at its start; null if it is longer than <paramref name="maxBytes"/>.
    /// </summary>
    public static async Task<MemoryStream?> ReadAsync(Stream source, int maxBytes, CancellationToken cancellation)
    {
        var copy = new MemoryStream();
        var buffer = new byte[BufferBytes];
        int read;
        while ((read = await source.ReadAsync(buffer, cancellation)) > 0)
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
}
