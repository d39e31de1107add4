using Microsoft.JSInterop;

namespace PredictionWeb.Layout;

internal static class Downloads
{
    /// <summary>Sends a file through the page's own connection, so that no URL or log holds its content.</summary>
    public static async Task SaveAsync(this IJSRuntime browser, string name, string contentType, byte[] content)
    {
        using var stream = new DotNetStreamReference(new MemoryStream(content));
        await browser.InvokeVoidAsync("saveFile", name, contentType, stream);
    }
}
