using Microsoft.AspNetCore.Identity;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>What every process that opens the database has.</summary>
internal static class Stores
{
    public static IdentityBuilder AddStores(this IServiceCollection services, Settings settings)
    {
        services.AddSingleton(settings).AddSingleton(settings.Limits).AddSingleton(_ => settings.OpenDatabase());
        services
            .AddSingleton<CohortStore>()
            .AddSingleton<VersionStore>()
            .AddSingleton<JobStore>()
            .AddSingleton<KeyStore>()
            .AddSingleton<AuditTrail>();
        services.AddSingleton<CohortFiles>().AddSingleton<JobQueue>();
        services.AddMetrics().AddSingleton<ServerMetrics>().AddSingleton<JobMetrics>();
        return AccountStore.AddTo(services);
    }
}
