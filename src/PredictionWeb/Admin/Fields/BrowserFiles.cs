using Microsoft.AspNetCore.Components.Forms;

namespace PredictionWeb.Admin.Fields;

internal static class BrowserFiles
{
    /// <summary>The whole of a small file. Refuses one that is larger than <paramref name="maxBytes"/>.</summary>
    public static async Task<byte[]> ReadAsync(this IBrowserFile file, int maxBytes, CancellationToken cancellation)
    {
        if (file.Size > maxBytes)
        {
            throw new RefusalException(
                $"{Prose.Quote(file.Name)} is larger than {Prose.Count(maxBytes, "byte")}. "
                    + "Check that it is the right file."
            );
        }

        await using var source = file.OpenReadStream(maxBytes, cancellation);
        var content = await BoundedCopy.ReadAsync(source, maxBytes, cancellation);
        return content!.ToArray();
    }
}
