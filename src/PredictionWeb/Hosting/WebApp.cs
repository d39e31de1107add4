using System.Net.Sockets;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using PredictionWeb.Access;
using PredictionWeb.Api;
using PredictionWeb.Api.Administration;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Published;
using PredictionWeb.Jobs;
using PredictionWeb.Layout;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

/// <summary>Puts the server together.</summary>
internal static class WebApp
{
    public const string DefaultUrl = "http://localhost:5000";

    /// <summary>Prepares the database, loads the calculators and listens.</summary>
    public static async Task<WebApplication> StartAsync(Settings settings, CancellationToken cancellation = default)
    {
        var app = Build(settings);
        try
        {
            await app.Services.GetRequiredService<Database>().PrepareAsync(cancellation);
            foreach (var calculator in BuiltInCalculators.All)
            {
                await app.Services.GetRequiredService<VersionStore>().AddBuiltInAsync(calculator);
            }

            await app.Services.GetRequiredService<CalculatorCatalog>().RefreshAsync();
            await ListenAsync(app, cancellation);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private static WebApplication Build(Settings settings)
    {
        // Watching the folder for changed settings would use up the system's file watchers, to no purpose.
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                ApplicationName = nameof(PredictionWeb),
                ContentRootPath = AppContext.BaseDirectory,
                Args = ["--hostBuilder:reloadConfigOnChange=false"],
            }
        );
        builder.Configuration.AddConfiguration(settings.All);
        builder
            .WebHost.UseUrls(builder.Configuration["Urls"] ?? DefaultUrl)
            .UseStaticWebAssets()
            .ConfigureKestrel(server => server.AddServerHeader = false);
        builder.Logging.AddPlainLog();

        builder.Services.AddStores(settings).AddAccess(settings);
        builder
            .Services.AddSingleton<CalculatorCatalog>()
            .AddHostedService(services => services.GetRequiredService<CalculatorCatalog>());
        builder.Services.AddSingleton<Publisher>().AddSingleton<EarlierRecipes>();
        if (settings.RunJobs)
        {
            builder.Services.AddJobRunner(settings, threads: Environment.ProcessorCount - 1);
        }

        builder.Services.ConfigureHttpJsonOptions(options => JsonFormat.Configure(options.SerializerOptions));
        builder.Services.AddProblemDetails().AddRateLimiter(_ => { });
        builder.Services.AddHealthChecks().AddCheck<Readiness>("calculators");
        builder.Services.AddApiDocument();
        builder.Services.AddSwaggerGen(options => options.DescribeKeys());

        // A recipe that is edited as text arrives in one message.
        builder
            .Services.AddRazorComponents()
            .AddInteractiveServerComponents()
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 1 << 20);

        var app = builder.Build();
        app.UseProxy(settings);
        app.UseExceptionHandler("/status/500", createScopeForErrors: true);
        app.UseStatusCodePagesWithReExecute("/status/{0}", createScopeForStatusCodePages: true);
        app.UseWhen(ApiPath.IsApi, api => api.UseExceptionHandler().UseStatusCodePages());
        app.UseOutageStatus();
        app.UseRateLimits(settings.Limits);
        app.UseApiDocument();
        app.UseRouting();
        app.UseAuthentication().UseAuthorization().UseAntiforgery();

        app.MapHealthChecks("/healthz").ShortCircuit().AllowAnonymous();
        var api = app.MapGroup("/api/v1").AnswerRefusals();
        api.MapCalculatorRoutes();
        api.MapAdminRoutes();

        // In a build's own folder, static assets would otherwise claim every address, and turn a 404 into a 405.
        app.Configuration["DisableStaticAssetNotFoundRuntimeFallback"] = "true";
        app.MapStaticAssets().ShortCircuit().AllowAnonymous();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode().GuardPages();
        return app;
    }

    private static async Task ListenAsync(WebApplication app, CancellationToken cancellation)
    {
        var urls = Prose.Quote(app.Configuration["Urls"] ?? DefaultUrl);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception error) when (error.GetBaseException() is SocketException cause)
        {
            throw new IOException(
                $"PredictionWeb cannot listen on {urls}: {cause.Message.TrimEnd('.')}. Stop what uses that port, or choose another address with --urls.",
                error
            );
        }
        catch (Exception error)
            when (error
                    is FormatException
                        or ArgumentException
                        or InvalidOperationException
                        or System.Security.Cryptography.CryptographicException
            )
        {
            throw new RefusalException(
                $"PredictionWeb cannot listen on {urls}. {error.Message.Split('\n')[0].Trim()} Give --urls an address such as {DefaultUrl}."
            );
        }
    }

    /// <summary>Without its database a server still predicts, so it stays ready.</summary>
    private sealed class Readiness(CalculatorCatalog catalog) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        ) => Task.FromResult(catalog.IsStale ? HealthCheckResult.Degraded() : HealthCheckResult.Healthy());
    }
}
