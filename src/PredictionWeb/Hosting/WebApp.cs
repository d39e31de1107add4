using System.Net.Sockets;
using System.Security.Cryptography;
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

    /// <summary>A recipe that is edited as text arrives from the browser in one message.</summary>
    private const int MaxPageMessageBytes = 1 << 20;

    public static async Task<WebApplication> StartAsync(Settings settings, CancellationToken cancellation = default) =>
        await StartAsync(Build(settings), cancellation);

    /// <summary>Prepares the database, loads the calculators and listens.</summary>
    public static async Task<WebApplication> StartAsync(WebApplication app, CancellationToken cancellation = default)
    {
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

    public static WebApplication Build(Settings settings)
    {
        var builder = CreateBuilder(settings);
        AddServices(builder.Services, settings);
        var app = builder.Build();
        UseMiddleware(app, settings);
        MapEndpoints(app);
        return app;
    }

    private static WebApplicationBuilder CreateBuilder(Settings settings)
    {
        // Watching the folder for changed settings would needlessly use the system's few file watchers.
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
        builder.AddOperations(settings);
        return builder;
    }

    private static void AddServices(IServiceCollection services, Settings settings)
    {
        services.AddStores(settings).AddAccess(settings);
        services.AddSingleton<CalculatorCatalog>();
        services.AddHostedService(provider => provider.GetRequiredService<CalculatorCatalog>());
        services.AddSingleton<Admission>().AddHostedService<QueueMetrics>();
        services.AddSingleton<Publisher>();
        services.AddSingleton<EarlierRecipes>();
        if (settings.RunJobs)
        {
            services.AddJobRunner(settings, threads: Environment.ProcessorCount - 1);
        }

        services.ConfigureHttpJsonOptions(options => JsonFormat.Configure(options.SerializerOptions));
        services.AddProblemDetails();
        services.AddRateLimiter(_ => { });
        services.AddHealth();
        services.AddRequestLog(settings);
        services.AddApiDocument();
        services.AddSwaggerGen(options => options.DescribeKeys());
        services
            .AddRazorComponents()
            .AddInteractiveServerComponents(circuits => PageCircuits.Configure(circuits, settings.Limits))
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = MaxPageMessageBytes);
    }

    private static void UseMiddleware(WebApplication app, Settings settings)
    {
        app.UseProxy(settings);
        app.UseHealth();
        app.UseMiddleware<RequestLog>();
        app.UseExceptionHandler("/status/500", createScopeForErrors: true);
        app.UseStatusCodePagesWithReExecute("/status/{0}", createScopeForStatusCodePages: true);
        app.UseWhen(ApiPath.IsApi, api => api.UseExceptionHandler().UseStatusCodePages());
        app.UseOutageStatus();
        app.UseRateLimits(settings.Limits);
        app.UseApiDocument();
        app.UseRouting();
        app.Use(RequestLog.NoteRoute);
        app.UseAuthentication().UseAuthorization().UseAntiforgery();
    }

    private static void MapEndpoints(WebApplication app)
    {
        var api = app.MapGroup("/api/v1").AnswerRefusals().AnswerHead();
        api.MapCalculatorRoutes();
        api.MapAdminRoutes();
        app.MapSignOn();

        // In a build's own folder, static assets would otherwise claim every address, and turn a 404 into a 405.
        app.Configuration["DisableStaticAssetNotFoundRuntimeFallback"] = "true";
        app.MapStaticAssets().ShortCircuit().AllowAnonymous();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode().AnswerHead().GuardPages();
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
                $"PredictionWeb cannot listen on {urls}: {cause.Message.TrimEnd('.')}. "
                    + "Stop what uses that port, or choose another address with --urls.",
                error
            );
        }
        catch (Exception error) when (IsInvalidAddress(error))
        {
            var reason = error.Message.Split('\n')[0].Trim();
            throw new RefusalException(
                $"PredictionWeb cannot listen on {urls}. {reason} Give --urls an address such as {DefaultUrl}."
            );
        }
    }

    private static bool IsInvalidAddress(Exception error) =>
        error is FormatException or ArgumentException or InvalidOperationException or CryptographicException;
}
