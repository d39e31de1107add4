using System.Text.Json;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;
using Quartz;

namespace PredictionWeb.Jobs;

/// <summary>Runs one job and records how it ended. A job that it leaves unfinished is scheduled again. Quartz stores this class's name.</summary>
public sealed class JobRunner(
    JobStore jobs,
    VersionStore versions,
    CohortFiles files,
    Limits limits,
    JobThreads threads,
    ILogger<JobRunner> log
) : IJob
{
    /// <summary>A job that brings its process down, by using up the memory, must not do so for ever.</summary>
    public const int MostAttempts = 5;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(400);

    private volatile FitProgress progress = new(0, "Reading the cohort");

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        if (await jobs.StartAsync(context.JobDetail.Key.Name) is not { } job)
        {
            return;
        }

        try
        {
            var output = await RunAsync(job, cancellationToken);
            await jobs.SucceedAsync(job, JsonSerializer.Serialize(output.Report, JsonFormat.Compact), output.Draft);
        }
        catch (OperationCanceledException)
        {
            await jobs.HandBackAsync(job.Id);
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            await jobs.FailAsync(job.Id, refusal.Message);
        }
        catch (Exception lack) when (lack is OutOfMemoryException or IOException && !Database.IsOutage(lack))
        {
            await jobs.FailAsync(
                job.Id,
                $"The server ran out of memory or temporary space ({lack.Message}) Give it more, or use fewer rows or covariates."
            );
        }
        catch (Exception fault) when (!Database.IsOutage(fault))
        {
            log.LogWarning($"Job {job.Id} failed, through a fault of PredictionWeb's own. Please report this.", fault);
            await jobs.FailAsync(
                job.Id,
                $"PredictionWeb failed, through a fault of its own: {fault.Message} The server's log says where. Please report this."
            );
        }
    }

    private async Task<JobOutput> RunAsync(Job job, CancellationToken shutdown)
    {
        if (job.Attempts > MostAttempts)
        {
            throw new RefusalException(
                $"The server or its database stopped {MostAttempts} times during this job. Check that it has memory enough, then start the job again."
            );
        }

        var kind = JobKind.Find(job.Kind)
            ?? throw new RefusalException(
                $"This release cannot run a job of the kind {Prose.Quote(job.Kind)}. Upgrade every server and worker."
            );
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var input = new JobInput(
            job,
            job.Version is { } version ? await versions.RequireAsync(job.Calculator!, version) : null,
            columns => files.ReadAsync(job.CohortId, columns, stop.Token).GetAwaiter().GetResult(),
            new(limits.Fit, latest => progress = latest, stop.Token)
        );

        // A thread of its own leaves the pool's threads to answer requests.
        var work = Task.Factory.StartNew(
            () => Cores.Using(threads.Count, () => kind.Run(input)),
            stop.Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        do
        {
            if (!await ReportAsync(job))
            {
                await stop.CancelAsync();
            }
        } while (await Task.WhenAny(work, Task.Delay(ReportInterval, CancellationToken.None)) != work);

        return await work;
    }

    /// <summary>False once the job has been cancelled. The work goes on through a short outage.</summary>
    private async Task<bool> ReportAsync(Job job)
    {
        try
        {
            return await jobs.ReportAsync(job.Id, progress.Fraction, progress.Step);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            return true;
        }
    }
}
