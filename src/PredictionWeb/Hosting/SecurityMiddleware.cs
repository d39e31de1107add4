using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.HttpOverrides;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

/// <summary>What every request passes first: the proxy's headers, the browser's security policy and the rate limits.</summary>
internal static class SecurityMiddleware
{
    private const int UsualRequestsPerMinute = 120_000;

    /// <summary>Charts and bars are sized by style attributes, which can load and run nothing.</summary>
    private const string Policy =
        "default-src 'self'; img-src 'self' data:; style-src-attr 'unsafe-inline'; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    private const string SwaggerPolicy = Policy + "; style-src 'self' 'unsafe-inline'";

    public static void UseProxy(this WebApplication app, Settings settings)
    {
        var forwarding = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
            ForwardLimit = null,
        };
        Array.ForEach(settings.TrustedProxies, forwarding.KnownIPNetworks.Add);
        app.UseForwardedHeaders(forwarding);
        app.Use(
            (context, next) =>
            {
                // Some proxies strip the base, and some pass it on.
                var request = context.Request;
                (request.PathBase, request.Path) = (
                    settings.PathBase,
                    request.Path.StartsWithSegments(settings.PathBase, out var rest) ? rest : request.Path
                );
                context.Response.OnStarting(AddHeaders, context);
                return next(context);
            }
        );
    }

    public static void UseRateLimits(this WebApplication app, Limits limits) =>
        app.UseRateLimiter(
            new()
            {
                GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, (IPAddress?, bool)>(context =>
                {
                    var (address, signingIn) = (
                        context.Connection.RemoteIpAddress,
                        HttpMethods.IsPost(context.Request.Method)
                            && context.Request.Path.StartsWithSegments("/account")
                    );
                    var most = signingIn
                        ? limits.SignInsPerMinute
                        : limits.RequestsPerMinute
                            ?? (address is null || IPAddress.IsLoopback(address) ? 0 : UsualRequestsPerMinute);
                    return
                        most == 0
                        || context.Request.Path == "/healthz"
                        || context.Features.Get<Microsoft.AspNetCore.Diagnostics.IStatusCodeReExecuteFeature>()
                            is not null
                        ? RateLimitPartition.GetNoLimiter<(IPAddress?, bool)>(default)
                        : RateLimitPartition.GetFixedWindowLimiter((address, signingIn), _ =>
                            new() { PermitLimit = most, Window = TimeSpan.FromMinutes(1) }
                        );
                }),
                RejectionStatusCode = StatusCodes.Status429TooManyRequests,
                OnRejected = (rejected, _) =>
                {
                    rejected.HttpContext.Response.Headers.RetryAfter = "60";
                    return ValueTask.CompletedTask;
                },
            }
        );

    /// <summary>A database that is away is a 503, and is logged by those who poll it.</summary>
    public static void UseOutageStatus(this WebApplication app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception error) when (Database.IsOutage(error) && !context.Response.HasStarted)
                {
                    context.Response.Clear();
                    context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
                }
            }
        );

    private static Task AddHeaders(object state)
    {
        var (context, headers) = ((HttpContext)state, ((HttpContext)state).Response.Headers);
        headers.ContentSecurityPolicy = context.Request.Path.StartsWithSegments("/swagger") ? SwaggerPolicy : Policy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "no-referrer";
        if (context.User.Identity?.IsAuthenticated == true && headers.CacheControl.Count == 0)
        {
            headers.CacheControl = "no-store";
        }

        return Task.CompletedTask;
    }
}
