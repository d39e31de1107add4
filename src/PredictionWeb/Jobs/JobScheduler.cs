using PredictionWeb.Storage;
using Quartz;

namespace PredictionWeb.Jobs;

/// <summary>
/// Gives Quartz every unfinished job that it does not have. On PostgreSQL the processes form a cluster, in which one takes over the
/// jobs of another that has died. On SQLite one process at a time runs jobs, and at its start it takes up those that were left.
/// </summary>
public sealed class JobScheduler(
    Database database,
    JobStore jobs,
    JobQueue queue,
    ISchedulerFactory factory,
    IHostApplicationLifetime host,
    ILogger<JobScheduler> log
) : BackgroundService
{
    private IScheduler? scheduler;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A server that cannot listen must not take a job, and use up its attempts.
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        host.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (stoppingToken.IsCancellationRequested)
        {
            return;
        }

        using var turn = database is SqliteDatabase sqlite ? await sqlite.LockAsync("jobs", stoppingToken) : null;
        await Polling.RunAsync(
            () => ScheduleAsync(stoppingToken),
            queue.WaitAsync,
            log,
            "Fits wait",
            null,
            stoppingToken
        );
        if (scheduler is not null)
        {
            await scheduler.Shutdown(waitForJobsToComplete: true, CancellationToken.None);
        }
    }

    private async Task ScheduleAsync(CancellationToken cancellation)
    {
        scheduler ??= await factory.GetScheduler(cancellation);
        if (scheduler.Status != SchedulerStatus.Running)
        {
            await scheduler.Start(cancellation);
        }

        foreach (var id in await jobs.UnfinishedAsync())
        {
            try
            {
                if (!await scheduler.Exists(new JobKey(id), cancellation))
                {
                    var trigger = TriggerBuilder
                        .Create()
                        .WithIdentity(id)
                        .StartNow()
                        .WithSimpleSchedule(schedule =>
                            schedule.WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires)
                        );
                    await scheduler.ScheduleJob(
                        JobBuilder.Create<JobRunner>().WithIdentity(id).RequestRecovery().Build(),
                        trigger.Build(),
                        default,
                        cancellation
                    );
                }
            }
            catch (ObjectAlreadyExistsException)
            {
                // Another process was quicker.
            }
        }
    }
}

internal static class JobServices
{
    /// <summary>Makes this process run jobs, one at a time and on so many threads.</summary>
    public static void AddJobRunner(this IServiceCollection services, Settings settings, int threads)
    {
        services
            .AddSingleton(new JobThreads(threads))
            .AddHostedService<JobScheduler>()
            .AddQuartz(quartz =>
            {
                quartz
                    .UseDefaultThreadPool(1)
                    .ConfigureScheduler(options =>
                    {
                        (options.InstanceName, options.InstanceId) = (nameof(PredictionWeb), Names.NewId());
                        (options.IdleWaitTime, options.ShutdownJobInterruption) = (
                            TimeSpan.FromSeconds(1),
                            ShutdownJobInterruption.Always
                        );
                    });
                if (settings.Postgres is { } connection)
                {
                    using var database = new PostgresDatabase(connection);
                    var connectionString = database.ConnectionString;
                    quartz.UsePersistentStore(store =>
                        store
                            .UsePostgres(Npgsql.NpgsqlFactory.Instance, connectionString)
                            .ProvisionSchema()
                            .ConfigureStore(options => options.DbRetryInterval = TimeSpan.FromSeconds(2))
                            .UseClustering(cluster =>
                                (cluster.CheckinInterval, cluster.CheckinMisfireThreshold) = (
                                    TimeSpan.FromSeconds(2),
                                    TimeSpan.FromSeconds(8)
                                )
                            )
                    );
                }
            });
    }
}

public sealed record JobThreads(int Count);
