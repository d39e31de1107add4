using System.Text.Json;
using System.Threading.Channels;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>
/// Accepts background work. A job is safe once its row is stored; whichever process runs jobs takes it from there.
/// </summary>
public sealed class JobQueue(JobStore jobs, CohortStore cohorts, VersionStore versions)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);

    private readonly Channel<bool> added = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    /// <param name="request">Stored as JSON, and read back with <see cref="JobDocuments.RequestAs"/>.</param>
    /// <param name="calculator">The calculator that the job concerns, and to which its draft is added.</param>
    /// <param name="version">A version of that calculator, for the job to work on.</param>
    public async Task<Job> StartAsync(
        JobKind kind,
        string cohortId,
        object request,
        string actor,
        string? calculator = null,
        int? version = null
    )
    {
        calculator = calculator is null ? null : Names.OfCalculator(calculator);
        var cohort = await cohorts.RequireAsync(cohortId);
        if (version is { } number)
        {
            await versions.RequireAsync(calculator!, number);
        }

        var job = new Job
        {
            Id = Names.NewId(),
            Kind = kind.Name,
            CohortId = cohort.Id,
            CohortName = cohort.Name,
            Calculator = calculator,
            Version = version,
            Request = JsonSerializer.Serialize(request, JsonFormat.Compact),
            CreatedAt = DateTime.UtcNow,
            CreatedBy = actor,
        };
        await jobs.AddAsync(job);
        added.Writer.TryWrite(true);
        return job;
    }

    /// <summary>
    /// Waits until this process accepts a job, or until it is time to look for those that others have accepted.
    /// </summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(PollInterval);
        Task jobAdded = added.Reader.ReadAsync(timeout.Token).AsTask();
        await jobAdded.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
