using System.Diagnostics;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

/// <summary>
/// Logs each request that fails on the server, and the others if the access log is on, and audits refused keys. It
/// names a request by its route's template, because a path, a query or a body may hold a patient's value.
/// </summary>
internal sealed partial class RequestLog(RequestDelegate next, RefusedKeys refusedKeys, ILogger<RequestLog> log)
{
    private const string NoRoute = "(no route)";

    private static readonly object RouteKey = new();
    private static readonly object CauseKey = new();

    /// <summary>Runs after routing. An error page is routed again, and must not replace the first route.</summary>
    public static Task NoteRoute(HttpContext context, RequestDelegate next)
    {
        context.Items.TryAdd(RouteKey, CurrentRoute(context));
        return next(context);
    }

    public static void NoteCause(HttpContext context, Exception error) => context.Items.TryAdd(CauseKey, error);

    public async Task InvokeAsync(HttpContext context)
    {
        var started = Stopwatch.GetTimestamp();

        // Problem details repeat this identifier, so a caller can name the line of the log.
        context.TraceIdentifier = TraceIdOf(context.Request).ToHexString();
        try
        {
            await next(context);
        }
        catch
        {
            var status = context.RequestAborted.IsCancellationRequested
                ? StatusCodes.Status499ClientClosedRequest
                : StatusCodes.Status500InternalServerError;
            Write(context, status, started);
            throw;
        }

        Write(context, context.Response.StatusCode, started);
        await AuditRefusedKeyAsync(context);
    }

    private static ActivityTraceId TraceIdOf(HttpRequest request) =>
        ActivityContext.TryParse(request.Headers.TraceParent, null, out var parent)
            ? parent.TraceId
            : Activity.Current?.TraceId ?? ActivityTraceId.CreateRandom();

    private static string CurrentRoute(HttpContext context)
    {
        var template = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText;
        return template is null ? NoRoute : "/" + template.Trim('/');
    }

    private static string Describe(HttpContext context)
    {
        var route = context.Items[RouteKey] ?? CurrentRoute(context);
        return $"{Names.Line(context.Request.Method, longest: 10)} {route}";
    }

    private static string CallerOf(HttpContext context, string nameIfUnknown)
    {
        var name = Names.Line(context.User.Identity?.Name ?? nameIfUnknown);
        var address = context.Connection.RemoteIpAddress;
        return $"{name} at {(address is { IsIPv4MappedToIPv6: true } ? address.MapToIPv4() : address)}";
    }

    [LoggerMessage("{Request} status={Status} duration={Milliseconds:F1}ms trace={TraceId} caller=\"{Caller}\"")]
    private partial void LogRequest(
        LogLevel level,
        string request,
        int status,
        double milliseconds,
        string traceId,
        string caller,
        Exception? cause
    );

    private void Write(HttpContext context, int status, long started)
    {
        var level = status >= StatusCodes.Status500InternalServerError ? LogLevel.Error : LogLevel.Information;
        if (!log.IsEnabled(level))
        {
            return;
        }

        var request = Describe(context);
        var milliseconds = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        var caller = CallerOf(context, "anonymous");
        var cause = context.Items[CauseKey] as Exception;
        LogRequest(level, request, status, milliseconds, context.TraceIdentifier, caller, cause);
    }

    private Task AuditRefusedKeyAsync(HttpContext context)
    {
        var isRefused =
            context.Response.StatusCode is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden;
        var hasKey = context.Request.Headers.Authorization.Count > 0;
        return isRefused && hasKey && ApiPath.IsApi(context)
            ? refusedKeys.RecordAsync(CallerOf(context, "an unknown or revoked key"), Describe(context))
            : Task.CompletedTask;
    }
}

internal static class RequestLogServices
{
    public static void AddRequestLog(this IServiceCollection services, Settings settings)
    {
        var level = settings.AccessLog ? LogLevel.Information : LogLevel.Error;
        services.AddLogging(logging => logging.AddFilter(typeof(RequestLog).FullName, level));
        services.AddSingleton<RefusedKeys>();
        services.AddHostedService(provider => provider.GetRequiredService<RefusedKeys>());
    }
}
