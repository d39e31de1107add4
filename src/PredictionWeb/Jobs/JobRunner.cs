using System.Diagnostics;
using System.Text.Json;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;
using Quartz;

namespace PredictionWeb.Jobs;

/// <summary>Runs one job and records how it ended. A job that it leaves unfinished is scheduled again.</summary>
/// <remarks>
/// Quartz stores the name <c>PredictionWeb.Jobs.JobRunner</c> with each job in the database. Keep the name and the
/// namespace, or a job that an earlier release queued cannot run.
/// </remarks>
public sealed class JobRunner(
    JobStore jobs,
    VersionStore versions,
    CohortFiles files,
    Limits limits,
    JobThreads threads,
    JobMetrics metrics,
    ILogger<JobRunner> log
) : IJob
{
    /// <summary>A job that crashes its process, by exhausting the memory, must not be repeated without end.</summary>
    public const int MostAttempts = 5;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(400);

    private volatile FitProgress progress = new(0, "Reading the cohort");

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        if (await jobs.StartAsync(context.JobDetail.Key.Name) is not { } job)
        {
            return;
        }

        var started = Stopwatch.GetTimestamp();
        var outcome = JobOutcome.Interrupted;
        try
        {
            outcome = await RunAndRecordAsync(job, cancellationToken);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            log.LogWarning($"Job {job.Id} ({job.Kind}) was interrupted by the database, and will start again.", error);
            throw;
        }
        finally
        {
            metrics.Record(job, outcome, Stopwatch.GetElapsedTime(started));
        }
    }

    private async Task<JobOutcome> RunAndRecordAsync(Job job, CancellationToken shutdown)
    {
        try
        {
            var output = await RunAsync(job, shutdown);
            await jobs.SucceedAsync(job, JsonSerializer.Serialize(output.Report, JsonFormat.Compact), output.Draft);
            return JobOutcome.Succeeded;
        }
        catch (OperationCanceledException)
        {
            await jobs.HandBackAsync(job.Id);
            return JobOutcome.Interrupted;
        }
        catch (Exception error) when (!Database.IsOutage(error))
        {
            await FailAsync(job, error);
            return JobOutcome.Failed;
        }
    }

    private Task FailAsync(Job job, Exception error)
    {
        var failure = $"Job {job.Id} ({job.Kind}) failed";
        if (error is RefusalException or UnreadableFileException)
        {
            // A refusal may quote a patient's value, so the log does not repeat it.
            log.LogWarning($"{failure}. Its page gives the reason.");
            return jobs.FailAsync(job.Id, error.Message);
        }

        if (error is OutOfMemoryException or IOException)
        {
            log.LogWarning($"{failure} for lack of memory or temporary space.");
            return jobs.FailAsync(
                job.Id,
                $"The server ran out of memory or temporary space ({error.Message}) Give it more, "
                    + "or use fewer rows or covariates."
            );
        }

        log.LogWarning($"{failure} because of an internal error. Please report this.", error);
        return jobs.FailAsync(
            job.Id,
            "PredictionWeb failed because of an internal error: "
                + $"{error.Message} The server's log says where. Please report this."
        );
    }

    private async Task<JobOutput> RunAsync(Job job, CancellationToken shutdown)
    {
        if (job.Attempts > MostAttempts)
        {
            throw new RefusalException(
                $"The server or its database stopped {MostAttempts} times during this job. "
                    + "Check that it has enough memory, then start the job again."
            );
        }

        var kind = JobKind.Find(job.Kind)
            ?? throw new RefusalException(
                $"This release cannot run a job of the kind {Prose.Quote(job.Kind)}. Upgrade every server and worker."
            );
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var calculator = job.Version is { } version ? await versions.RequireAsync(job.Calculator!, version) : null;
        var context = new FitContext(limits.Fit, latest => progress = latest, stop.Token);
        Table ReadTable(IReadOnlyCollection<string>? columns) =>
            files.ReadAsync(job.CohortId, columns, stop.Token).GetAwaiter().GetResult();
        var input = new JobInput(job, calculator, ReadTable, context);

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

    /// <summary>False once the job has been cancelled. The work continues through a short outage.</summary>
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
