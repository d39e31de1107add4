using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Storage;

/// <summary>
/// The record of background work. Each change of state is one conditional update, so a job that runs twice still ends
/// once.
/// </summary>
public sealed class JobStore(Database database)
{
    public async Task AddAsync(Job job)
    {
        await using var tables = database.Open();
        tables.Jobs.Add(job);
        await tables.SaveAuditedAsync(job.CreatedBy, "started", Describe(job));
    }

    public async Task<Job?> FindAsync(string id)
    {
        await using var tables = database.Open();
        return await tables.Jobs.FindAsync(Names.Line(id));
    }

    /// <summary>The newest first, without their requests and results; of one kind, or of all.</summary>
    public async Task<List<Job>> RecentAsync(string? kind = null, int most = 100)
    {
        await using var tables = database.Open();
        return await tables
            .Jobs.Where(job => kind == null || job.Kind == kind)
            .OrderByDescending(job => job.CreatedAt)
            .Take(most)
            .Select(job => new Job
            {
                Id = job.Id,
                Kind = job.Kind,
                CohortId = job.CohortId,
                CohortName = job.CohortName,
                Calculator = job.Calculator,
                Version = job.Version,
                Request = "",
                State = job.State,
                Progress = job.Progress,
                Step = job.Step,
                Error = job.Error,
                Draft = job.Draft,
                CreatedAt = job.CreatedAt,
                CreatedBy = job.CreatedBy,
                FinishedAt = job.FinishedAt,
            })
            .ToListAsync();
    }

    /// <summary>
    /// The jobs of a kind that succeeded on a version, the newest first. This is how results attach to a version that
    /// cannot change.
    /// </summary>
    public async Task<List<Job>> SucceededAsync(string kind, string calculator, int version)
    {
        await using var tables = database.Open();
        return await tables
            .Jobs.Where(job =>
                job.Kind == kind
                && job.Calculator == calculator
                && job.Version == version
                && job.State == JobState.Succeeded
            )
            .OrderByDescending(job => job.CreatedAt)
            .ToListAsync();
    }

    /// <summary>The ids of the jobs that wait or run, the oldest first.</summary>
    public async Task<List<string>> UnfinishedAsync()
    {
        await using var tables = database.Open();
        return await Unfinished(tables.Jobs).OrderBy(job => job.CreatedAt).Select(job => job.Id).ToListAsync();
    }

    /// <summary>Marks the job as running; null if it has ended.</summary>
    public async Task<Job?> StartAsync(string id)
    {
        await using var tables = database.Open();
        var started = await Unfinished(tables, id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.State, JobState.Running)
                    .SetProperty(job => job.Attempts, job => job.Attempts + 1)
                    .SetProperty(job => job.Progress, 0)
            );
        return started > 0 ? await tables.Jobs.FindAsync(id) : null;
    }

    /// <summary>False once the job has been cancelled, or ended elsewhere.</summary>
    public async Task<bool> ReportAsync(string id, double progress, string step)
    {
        await using var tables = database.Open();
        step = Names.Line(step);
        var updated = await Unfinished(tables, id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.Progress, progress).SetProperty(job => job.Step, step)
            );
        return updated > 0;
    }

    /// <summary>Queues the job again, for a process that is stopping.</summary>
    public async Task HandBackAsync(string id)
    {
        await using var tables = database.Open();
        await Unfinished(tables, id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.State, JobState.Queued)
                    .SetProperty(job => job.Attempts, job => job.Attempts - 1)
                    .SetProperty(job => job.Progress, 0)
                    .SetProperty(job => job.Step, (string?)null)
            );
    }

    /// <summary>Stores the result and the draft together, unless the job has already ended.</summary>
    public async Task SucceedAsync(Job done, string result, Calculator? draft)
    {
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var ended = await Unfinished(tables, done.Id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.State, JobState.Succeeded)
                    .SetProperty(job => job.Progress, 1)
                    .SetProperty(job => job.Step, (string?)null)
                    .SetProperty(job => job.Result, result)
                    .SetProperty(job => job.FinishedAt, DateTime.UtcNow)
            );
        if (ended > 0 && draft is not null)
        {
            await AddDraftAsync(tables, done, draft);
        }

        await transaction.CommitAsync();
    }

    public async Task FailAsync(string id, string error)
    {
        await using var tables = database.Open();
        error = Names.Line(error, longest: 4000);
        await Unfinished(tables, id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.State, JobState.Failed)
                    .SetProperty(job => job.Error, error)
                    .SetProperty(job => job.FinishedAt, DateTime.UtcNow)
            );
    }

    /// <summary>A job that has ended stays as it is.</summary>
    public async Task CancelAsync(Job job, string actor)
    {
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        if (await CancelAsync(tables.Jobs.Where(stored => stored.Id == job.Id)) > 0)
        {
            await tables.SaveAuditedAsync(actor, "cancelled", Describe(job));
            await transaction.CommitAsync();
        }
    }

    /// <summary>
    /// Erases the result of a job that made no draft, which then counts as cancelled. False if it has no such result.
    /// </summary>
    public async Task<bool> WithdrawAsync(Job job, string actor)
    {
        await using var tables = database.Open();
        await using var transaction = await tables.Database.BeginTransactionAsync();
        var withdrawn = await tables
            .Jobs.Where(stored => stored.Id == job.Id && stored.State == JobState.Succeeded && stored.Draft == null)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(stored => stored.State, JobState.Cancelled)
                    .SetProperty(stored => stored.Result, (string?)null)
            );
        if (withdrawn == 0)
        {
            return false;
        }

        await tables.SaveAuditedAsync(actor, "withdrew", Describe(job));
        await transaction.CommitAsync();
        return true;
    }

    public static Task<int> CancelAsync(IQueryable<Job> jobs) =>
        Unfinished(jobs)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.State, JobState.Cancelled)
                    .SetProperty(job => job.FinishedAt, DateTime.UtcNow)
            );

    private static IQueryable<Job> Unfinished(Tables tables, string id) =>
        Unfinished(tables.Jobs).Where(job => job.Id == id);

    private static IQueryable<Job> Unfinished(IQueryable<Job> jobs) =>
        jobs.Where(job => job.State == JobState.Queued || job.State == JobState.Running);

    private static async Task AddDraftAsync(Tables tables, Job done, Calculator draft)
    {
        var name = done.Calculator!;
        var number = await VersionStore.AddAsync(tables, name, draft, done.Kind, done.Id, done.CreatedBy);
        await tables
            .Jobs.Where(job => job.Id == done.Id)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.Draft, number));
        var subject = $"{VersionStore.Describe(name, number)} to cohort '{done.CohortName}' (id {done.CohortId})";
        await tables.SaveAuditedAsync(done.CreatedBy, "fitted", subject);
    }

    private static string Describe(Job job)
    {
        var work = job.Calculator is null ? job.Kind : $"{job.Kind} of {job.Calculator}";
        return $"{work} on cohort '{job.CohortName}' (job {job.Id})";
    }
}
