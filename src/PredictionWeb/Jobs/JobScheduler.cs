using PredictionWeb.Storage;
using Quartz;

namespace PredictionWeb.Jobs;

/// <summary>
/// Gives Quartz every unfinished job that it does not have. On PostgreSQL the processes form a cluster, in which one
/// takes over the jobs of another that has died. On SQLite one process at a time runs jobs, and at its start it resumes
/// those that were left.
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

        using var jobLock = database is SqliteDatabase sqlite ? await sqlite.LockAsync("jobs", stoppingToken) : null;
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

    private static async Task ScheduleIfMissingAsync(IScheduler scheduler, string id, CancellationToken cancellation)
    {
        if (await scheduler.Exists(new JobKey(id), cancellation))
        {
            return;
        }

        var job = JobBuilder.Create<JobRunner>().WithIdentity(id).RequestRecovery().Build();
        var trigger = TriggerBuilder
            .Create()
            .WithIdentity(id)
            .StartNow()
            .WithSimpleSchedule(schedule =>
                schedule.WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires)
            )
            .Build();
        try
        {
            await scheduler.ScheduleJob(job, trigger, default, cancellation);
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another process scheduled it first.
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
            await ScheduleIfMissingAsync(scheduler, id, cancellation);
        }
    }
}
