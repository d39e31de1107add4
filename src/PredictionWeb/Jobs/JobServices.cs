using PredictionWeb.Storage;
using Quartz;

namespace PredictionWeb.Jobs;

/// <summary>The number of threads that one job may use.</summary>
public sealed record JobThreads(int Count);

/// <summary>Sets up Quartz.</summary>
internal static class JobServices
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DatabaseRetryInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan CheckInInterval = TimeSpan.FromSeconds(2);

    /// <summary>When a process is this late to check in, another takes over its jobs.</summary>
    private static readonly TimeSpan CheckInTolerance = TimeSpan.FromSeconds(8);

    /// <summary>Makes this process run jobs, one at a time, each on the given number of threads.</summary>
    public static void AddJobRunner(this IServiceCollection services, Settings settings, int threads)
    {
        services.AddSingleton(new JobThreads(threads));
        services.AddHostedService<JobScheduler>();
        services.AddQuartz(quartz =>
        {
            quartz.UseDefaultThreadPool(1);
            quartz.ConfigureScheduler(options =>
            {
                options.InstanceName = nameof(PredictionWeb);
                options.InstanceId = Names.NewId();
                options.IdleWaitTime = IdleWait;
                options.ShutdownJobInterruption = ShutdownJobInterruption.Always;
            });
            if (settings.Postgres is null)
            {
                return;
            }

            using var database = new PostgresDatabase(settings.Postgres);
            var connectionString = database.ConnectionString;
            quartz.UsePersistentStore(store =>
            {
                store.UsePostgres(Npgsql.NpgsqlFactory.Instance, connectionString);
                store.ProvisionSchema();
                store.ConfigureStore(options => options.DbRetryInterval = DatabaseRetryInterval);
                store.UseClustering(cluster =>
                {
                    cluster.CheckinInterval = CheckInInterval;
                    cluster.CheckinMisfireThreshold = CheckInTolerance;
                });
            });
        });
    }
}
