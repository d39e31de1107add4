using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.RateLimiting;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

/// <summary>
/// What every request passes first: the proxy's headers, the browser's security policy and the rate limits.
/// </summary>
internal static class SecurityMiddleware
{
    private const int DefaultRequestsPerMinute = 120_000;

    /// <summary>Charts and bars are sized by style attributes, which can load and run nothing.</summary>
    private const string Policy =
        "default-src 'self'; img-src 'self' data:; style-src-attr 'unsafe-inline'; "
        + "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    private const string SwaggerPolicy = Policy + "; style-src 'self' 'unsafe-inline'";

    public static void UseProxy(this WebApplication app, Settings settings)
    {
        var forwarding = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
            ForwardLimit = null,
        };
        foreach (var network in settings.TrustedProxies)
        {
            forwarding.KnownIPNetworks.Add(network);
        }

        app.UseForwardedHeaders(forwarding);
        app.Use(
            (context, next) =>
            {
                ApplyPathBase(context.Request, settings.PathBase);
                context.Response.OnStarting(AddHeaders, context);
                return next(context);
            }
        );
    }

    public static void UseRateLimits(this WebApplication app, Limits limits)
    {
        var options = new RateLimiterOptions
        {
            GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, Caller>(context => Partition(context, limits)),
            RejectionStatusCode = StatusCodes.Status429TooManyRequests,
            OnRejected = AskToRetryInAMinute,
        };
        app.UseRateLimiter(options);
    }

    /// <summary>Answers 507 when a disk is full, and 503 while the database is unavailable.</summary>
    public static void UseOutageStatus(this WebApplication app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception error) when (OutageStatus(error) is { } status && !context.Response.HasStarted)
                {
                    context.Response.Clear();
                    context.Response.StatusCode = status;
                    RequestLog.NoteCause(context, error);
                }
            }
        );

    private static int? OutageStatus(Exception error)
    {
        if (DiskFailures.IsFull(error))
        {
            return StatusCodes.Status507InsufficientStorage;
        }

        return Database.IsOutage(error) ? StatusCodes.Status503ServiceUnavailable : null;
    }

    /// <summary>Some proxies remove the base from the path, and others pass it on.</summary>
    private static void ApplyPathBase(HttpRequest request, PathString pathBase)
    {
        // Without the setting, the base that IIS gives to an application stays.
        if (!pathBase.HasValue)
        {
            return;
        }

        request.PathBase = pathBase;
        if (request.Path.StartsWithSegments(pathBase, out var rest))
        {
            request.Path = rest;
        }
    }

    private static RateLimitPartition<Caller> Partition(HttpContext context, Limits limits)
    {
        var request = context.Request;
        var isSigningIn = HttpMethods.IsPost(request.Method) && request.Path.StartsWithSegments("/account");
        var caller = new Caller(context.Connection.RemoteIpAddress, isSigningIn);
        var isErrorPage = context.Features.Get<IStatusCodeReExecuteFeature>() is not null;
        if (isErrorPage || RequestsPerMinute(caller, limits) is not { } permits)
        {
            return RateLimitPartition.GetNoLimiter<Caller>(default);
        }

        return RateLimitPartition.GetFixedWindowLimiter(caller, _ =>
            new() { PermitLimit = permits, Window = TimeSpan.FromMinutes(1) }
        );
    }

    /// <summary>Null if the caller has no limit.</summary>
    private static int? RequestsPerMinute(Caller caller, Limits limits)
    {
        if (caller.IsSigningIn)
        {
            return limits.SignInsPerMinute;
        }

        var isLocal = caller.Address is null || IPAddress.IsLoopback(caller.Address);
        return limits.RequestsPerMinute ?? (isLocal ? null : DefaultRequestsPerMinute);
    }

    private static ValueTask AskToRetryInAMinute(OnRejectedContext rejected, CancellationToken cancellation)
    {
        rejected.HttpContext.Response.Headers.RetryAfter = "60";
        return ValueTask.CompletedTask;
    }

    private static Task AddHeaders(object state)
    {
        var context = (HttpContext)state;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = context.Request.Path.StartsWithSegments("/swagger") ? SwaggerPolicy : Policy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "no-referrer";
        if (context.User.Identity?.IsAuthenticated == true && headers.CacheControl.Count == 0)
        {
            headers.CacheControl = "no-store";
        }

        return Task.CompletedTask;
    }

    /// <summary>Sign-ins are counted separately from the other requests of the same address.</summary>
    private readonly record struct Caller(IPAddress? Address, bool IsSigningIn);
}
