using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;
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

    /// <summary>A message of the job, with the names of the forms' fields in place of the recipe's keys.</summary>
    public static string InPageWords(this Job job, string message)
    {
        var isLocal = job.Kind == ValidationJob.Kind.Name || job.Kind == RecalibrationJob.Kind.Name;
        var recipe = isLocal ? job.RequestAs<LocalRequest>().Recipe : job.RequestAs<Recipe>();
        return recipe is null ? message : new PageWording(recipe, []).Of(message);
    }

    public static List<Notice> InPageWords(this Job job, IEnumerable<Notice> notices) =>
        [.. notices.Select(notice => notice with { Message = job.InPageWords(notice.Message) })];
}
