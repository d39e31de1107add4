using PredictionWeb.Storage;

namespace PredictionWeb.Admin;

internal static class JobLookup
{
    /// <summary>The job with an id from a page's address, if there is one and it is of one of these kinds.</summary>
    public static async Task<Job?> FindOfKindAsync(this JobStore jobs, string? id, params string[] kinds)
    {
        var job = id is null ? null : await jobs.FindAsync(id);
        return job is not null && kinds.Contains(job.Kind) ? job : null;
    }
}
