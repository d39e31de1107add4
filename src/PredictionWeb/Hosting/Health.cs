using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace PredictionWeb.Hosting;

/// <summary>Liveness says that the process answers. Readiness also says whether its storage works.</summary>
internal static class Health
{
    public static void AddHealth(this IServiceCollection services)
    {
        services.AddSingleton<StorageWatch>();
        services.AddHostedService(provider => provider.GetRequiredService<StorageWatch>());
        services.AddHealthChecks().AddCheck<Readiness>("calculators");
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, BeforeHostFiltering>());
    }

    public static void UseHealth(this IApplicationBuilder app)
    {
        app.UseHealthChecks("/healthz");
        app.UseHealthChecks("/livez", new HealthCheckOptions { Predicate = _ => false });
    }

    /// <summary>
    /// A probe calls a container by its address, which <c>AllowedHosts</c> does not list. ASP.NET Core filters hosts
    /// ahead of the application's middleware, so only an earlier start-up filter can answer first.
    /// </summary>
    private sealed class BeforeHostFiltering : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
            app =>
            {
                app.UseHealth();
                next(app);
            };
    }

    /// <summary>Without its database, or with a full disk, a server still predicts, so it stays ready.</summary>
    private sealed class Readiness(CalculatorCatalog catalog, StorageWatch storage) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        )
        {
            var isDegraded = catalog.IsStale || storage.HasFault;
            return Task.FromResult(isDegraded ? HealthCheckResult.Degraded() : HealthCheckResult.Healthy());
        }
    }
}
