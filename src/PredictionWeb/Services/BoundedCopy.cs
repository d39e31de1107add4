namespace PredictionWeb.Services;

internal static class BoundedCopy
{
    /// <summary>The rest of a stream in memory, wound back; null as soon as it passes <paramref name="mostBytes"/>.</summary>
    public static async Task<MemoryStream?> ReadAsync(Stream source, int mostBytes, CancellationToken cancellation)
    {
        var (copy, buffer) = (new MemoryStream(), new byte[1 << 14]);
        for (int read; (read = await source.ReadAsync(buffer, cancellation)) > 0; )
        {
            if (copy.Length + read > mostBytes)
            {
                return null;
            }

            copy.Write(buffer, 0, read);
        }

        copy.Position = 0;
        return copy;
    }
}
