using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Services;

/// <summary>Errors as RFC 9457 problem details.</summary>
internal static class Problems
{
    /// <summary>The field of a fault that lies in no one part of the body.</summary>
    public const string Body = "body";

    /// <summary>Turns refused input into a 400 that names the field. It is answered here, so that its message never reaches a log.</summary>
    public static RouteGroupBuilder AnswerRefusals(this RouteGroupBuilder routes) =>
        routes.AddEndpointFilter(
            async (context, next) =>
            {
                try
                {
                    return await next(context);
                }
                catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
                {
                    return Refused(refusal.Message, (refusal as RefusalException)?.Field ?? Body);
                }
                catch (BadHttpRequestException unreadable)
                {
                    return Of(unreadable.StatusCode, unreadable.Message, Body);
                }
            }
        );

    public static ProblemHttpResult Refused(string message, string? field) =>
        TypedResults.Problem(
            message,
            statusCode: StatusCodes.Status400BadRequest,
            title: "The request was refused.",
            extensions: field is null ? null : new Dictionary<string, object?> { ["field"] = field }
        );

    public static ProblemHttpResult NotFound(string message) =>
        TypedResults.Problem(message, statusCode: StatusCodes.Status404NotFound);

    public static ProblemHttpResult Of(int status, string message, string field) =>
        TypedResults.Problem(
            message,
            statusCode: status,
            extensions: new Dictionary<string, object?> { ["field"] = field }
        );

    public static ProblemHttpResult TooLarge(long mostBytes, string remedy) =>
        Of(StatusCodes.Status413PayloadTooLarge, $"The body is over {Prose.Count(mostBytes, "byte")}. {remedy}", Body);

    public static ProblemHttpResult WrongMediaType(HttpRequest request, string remedy) =>
        Of(
            StatusCodes.Status415UnsupportedMediaType,
            $"This route does not take {Prose.Quote(request.ContentType ?? "")}. {remedy}",
            "Content-Type"
        );

    /// <summary>Gives words to the bare statuses that routing answers with.</summary>
    public static void Explain(ProblemDetailsContext context) =>
        context.ProblemDetails.Detail ??= context.ProblemDetails.Status switch
        {
            StatusCodes.Status404NotFound => "There is nothing at this address. /swagger lists the routes.",
            StatusCodes.Status405MethodNotAllowed =>
                $"This route does not take this method. Use {context.HttpContext.Response.Headers.Allow}.",
            StatusCodes.Status415UnsupportedMediaType =>
                "This route does not take this 'Content-Type'. /swagger shows what it takes.",
            StatusCodes.Status429TooManyRequests =>
                "Too many requests came from this address. Wait a minute, or raise PREDICTIONWEB_Limits__RequestsPerMinute.",
            StatusCodes.Status503ServiceUnavailable => "The database does not answer. Try again shortly.",
            _ => null,
        };

    /// <summary>Refuses a query parameter that would otherwise be ignored, and so give an answer to another question.</summary>
    public static void RequireOnlyParameters(this HttpRequest request, params string[] known)
    {
        if (
            request.Query.Keys.FirstOrDefault(key => !known.Contains(key, StringComparer.OrdinalIgnoreCase)) is
            { } unknown
        )
        {
            throw new RefusalException(
                $"{Prose.Quote(unknown)} is not a parameter of this route.{Prose.Suggestion(unknown, known)} It takes {Prose.List(known)}.",
                unknown
            );
        }
    }

    /// <summary>The body in memory, never on disk; null if it is longer than <paramref name="mostBytes"/>.</summary>
    public static async Task<MemoryStream?> ReadAtMostAsync(this HttpRequest request, int mostBytes)
    {
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } server)
        {
            server.MaxRequestBodySize = null;
        }

        return request.ContentLength > mostBytes
            ? null
            : await BoundedCopy.ReadAsync(request.Body, mostBytes, request.HttpContext.RequestAborted);
    }

    /// <summary>Reads the body strictly: an unknown or missing key is refused by name.</summary>
    public static async ValueTask<T> ReadStrictAsync<T>(this HttpRequest request, string document)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return StrictJson.Read<T>(body.GetBuffer().AsMemory(0, (int)body.Length), document);
    }
}
