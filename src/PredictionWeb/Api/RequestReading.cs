using Microsoft.AspNetCore.Http.Features;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Api;

/// <summary>Reads the parameters and the body of a request strictly.</summary>
internal static class RequestReading
{
    public const string SendFileAsBody = "Send the file itself as the body, as curl's --data-binary @FILE does.";

    public static bool IsMultipart(this HttpRequest request) =>
        request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>
    /// Refuses a query parameter that would otherwise be ignored, and so give an answer to another question.
    /// </summary>
    public static void RequireOnlyParameters(this HttpRequest request, params string[] known)
    {
        if (request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new RefusalException(
                $"{Prose.Quote(unknown)} is not a parameter of this route.{Prose.Suggestion(unknown, known)} "
                    + $"It takes {Prose.List(known)}.",
                unknown
            );
        }
    }

    /// <summary>The body in memory, never on disk; null if it is longer than <paramref name="maxBytes"/>.</summary>
    public static async Task<MemoryStream?> ReadAtMostAsync(this HttpRequest request, int maxBytes)
    {
        request.LiftSizeLimit();
        return request.ContentLength > maxBytes
            ? null
            : await BoundedCopy.ReadAsync(request.Body, maxBytes, request.HttpContext.RequestAborted);
    }

    /// <summary>Removes the web server's limit on the body, for a route that applies its own.</summary>
    public static void LiftSizeLimit(this HttpRequest request)
    {
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } server)
        {
            server.MaxRequestBodySize = null;
        }
    }

    /// <summary>Reads the body strictly: an unknown or missing key is refused by name.</summary>
    public static async ValueTask<T> ReadStrictAsync<T>(this HttpRequest request, string document)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return StrictJson.Read<T>(body.GetBuffer().AsMemory(0, (int)body.Length), document);
    }
}
