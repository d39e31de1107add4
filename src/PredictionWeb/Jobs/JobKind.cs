using System.Text;
using System.Text.Json;
using PredictionWeb.Fitting;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>A kind of background work on a cohort. A new kind needs only a line in <see cref="All"/>.</summary>
/// <param name="Name">Stored with each job, so it never changes.</param>
/// <param name="Title">For people, such as "Fit".</param>
/// <param name="Page">The admin page that shows a job of this kind, relative to the site's root.</param>
/// <param name="Run">
/// It may run twice for one job, so it stores nothing itself. A refusal becomes the job's error.
/// </param>
public sealed record JobKind(string Name, string Title, Func<Job, string> Page, Func<JobInput, JobOutput> Run)
{
    public static IReadOnlyList<JobKind> All =>
        [FitJob.Kind, ValidationJob.Kind, RecalibrationJob.Kind, EffectJob.Kind];

    public static JobKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);
}

/// <param name="Calculator">The version that the job works on, if it names one.</param>
/// <param name="ReadTable">Reads the given columns of the job's cohort, or all for null.</param>
public sealed record JobInput(
    Job Job,
    Calculator? Calculator,
    Func<IReadOnlyCollection<string>?, Table> ReadTable,
    FitContext Context
);

/// <param name="Report">Stored as JSON. It outlives the cohort, so it holds no patient's row.</param>
/// <param name="Draft">Becomes the next version of the job's calculator.</param>
public sealed record JobOutput(object Report, Calculator? Draft = null);

internal static class JobDocuments
{
    public static T RequestAs<T>(this Job job) => StrictJson.Read<T>(Encoding.UTF8.GetBytes(job.Request), "request");

    /// <summary>The report of a job that has succeeded.</summary>
    public static T ReportAs<T>(this Job job) => JsonSerializer.Deserialize<T>(job.Result!, JsonFormat.Compact)!;
}
