namespace PredictionWeb.Api;

internal static class Download
{
    /// <summary>
    /// Sends a response's body. If the caller is too slow, the connection is broken, so that part of an answer is never
    /// taken for the whole.
    /// </summary>
    public static async Task SendAsync(this HttpResponse response, IAsyncEnumerable<byte[]> pieces, Limits limits)
    {
        var transfer = new Transfer(limits, response.HttpContext.RequestAborted);
        try
        {
            await foreach (var piece in pieces)
            {
                await transfer.SendAsync(response.Body, piece);
            }
        }
        catch (TimeoutException)
        {
            response.HttpContext.Abort();
        }
    }
}
