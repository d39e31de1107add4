using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Import;

namespace PredictionWeb.Services;

/// <summary>Errors as RFC 9457 problem details.</summary>
internal static class Problems
{
    /// <summary>The field of an error that concerns the body as a whole.</summary>
    public const string Body = "body";

    /// <summary>
    /// Turns refused input into a 400 that names the field. It is answered here, so that its message never reaches a
    /// log.
    /// </summary>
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
                catch (Exception error) when (IsHangUp(error, context.HttpContext))
                {
                    return CallerLeft(context.HttpContext.Response);
                }
                catch (BusyException busy)
                {
                    context.HttpContext.Response.Headers.RetryAfter = Prose.Number(BusyException.RetrySeconds);
                    return TypedResults.Problem(busy.Message, statusCode: StatusCodes.Status429TooManyRequests);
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

    public static ProblemHttpResult NotFound(string message, string field) =>
        Of(StatusCodes.Status404NotFound, message, field);

    public static ProblemHttpResult Of(int status, string message, string field) =>
        TypedResults.Problem(
            message,
            statusCode: status,
            extensions: new Dictionary<string, object?> { ["field"] = field }
        );

    public static ProblemHttpResult TooLarge(long maxBytes, string remedy) =>
        Of(StatusCodes.Status413PayloadTooLarge, $"The body is over {Prose.Count(maxBytes, "byte")}. {remedy}", Body);

    public static ProblemHttpResult WrongMediaType(HttpRequest request, string remedy) =>
        Of(
            StatusCodes.Status415UnsupportedMediaType,
            $"This route does not take {Prose.Quote(request.ContentType ?? "")}. {remedy}",
            "Content-Type"
        );

    /// <summary>Adds an explanation to the status codes that routing answers with.</summary>
    public static void Explain(ProblemDetailsContext context) =>
        context.ProblemDetails.Detail ??= context.ProblemDetails.Status switch
        {
            StatusCodes.Status404NotFound => "There is nothing at this address. /swagger lists the routes.",
            StatusCodes.Status405MethodNotAllowed =>
                $"This route does not take this method. Use {context.HttpContext.Response.Headers.Allow}.",
            StatusCodes.Status415UnsupportedMediaType =>
                "This route does not take this 'Content-Type'. /swagger shows what it takes.",
            StatusCodes.Status429TooManyRequests => "Too many requests came from this address. "
                + "Wait a minute, or raise PREDICTIONWEB_Limits__RequestsPerMinute.",
            StatusCodes.Status503ServiceUnavailable => "The database does not answer. Try again shortly.",
            StatusCodes.Status507InsufficientStorage => "The disk of the server or its database is full, "
                + "so this request could not be completed. Free some space, then try again.",
            _ => null,
        };

    private static bool IsHangUp(Exception error, HttpContext context)
    {
        var isInterruption = error is OperationCanceledException or IOException;
        return error is ConnectionResetException || (isInterruption && context.RequestAborted.IsCancellationRequested);
    }

    /// <summary>The status is for logs and metrics. With a length, no error page is rendered for it.</summary>
    private static EmptyHttpResult CallerLeft(HttpResponse response)
    {
        if (!response.HasStarted)
        {
            response.StatusCode = StatusCodes.Status499ClientClosedRequest;
            response.ContentLength = 0;
        }

        return TypedResults.Empty;
    }
}
