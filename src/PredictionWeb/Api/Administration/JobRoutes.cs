using System.Text.Json;
using PredictionWeb.Access;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

/// <param name="SourceVersion">The version that the job works on.</param>
/// <param name="Version">The draft that it made.</param>
public sealed record JobStatus(
    string Id,
    JobState State,
    double Progress,
    string? Step,
    string Cohort,
    string? Calculator,
    int? SourceVersion,
    int? Version,
    string? Error,
    JsonElement? Report,
    DateTime CreatedAt,
    string CreatedBy,
    DateTime? FinishedAt
)
{
    public static JobStatus Of(Job job) =>
        new(
            job.Id,
            job.State,
            job.Progress,
            job.State == JobState.Running ? job.Step : null,
            job.CohortId,
            job.Calculator,
            job.Version,
            job.Draft,
            job.Error,
            job.Result is null ? null : job.ReportAs<JsonElement>(),
            job.CreatedAt,
            job.CreatedBy,
            job.FinishedAt
        );
}

/// <summary>The routes that every kind of job has, beside the one that starts it.</summary>
internal static class JobRoutes
{
    /// <summary>
    /// Lists, shows and cancels the jobs of a kind under <paramref name="path"/>. The caller adds its POST to the
    /// group.
    /// </summary>
    public static RouteGroupBuilder MapJobRoutes(this RouteGroupBuilder admin, string path, JobKind kind)
    {
        var routes = admin.MapGroup(path).WithTags(Prose.Capitalised(path.Trim('/')));
        var name = Prose.Capitalised(kind.Name);
        var noun = kind.Title.ToLowerInvariant();

        async Task<IResult> Show(string id, JobStore jobs) =>
            await jobs.FindOfKindAsync(id, kind) is { } job
                ? Results.Ok(JobStatus.Of(job))
                : Problems.NotFound($"There is no {noun} {Prose.Quote(id)}. GET /api/v1{path} lists the latest.", "id");

        async Task<IResult> Cancel(string id, HttpContext context, JobStore jobs)
        {
            if (await jobs.FindOfKindAsync(id, kind) is { } job)
            {
                await jobs.CancelAsync(job, context.User.Actor());
            }

            return await Show(id, jobs);
        }

        routes
            .MapGet("", async (JobStore jobs) => (await jobs.RecentAsync(kind.Name)).Select(JobStatus.Of))
            .WithName($"List{name}s")
            .WithSummary("List the latest 100 jobs, without their reports.");
        routes
            .MapGet("/{id}", Show)
            .WithName($"Get{name}")
            .WithSummary("Get a job's state and progress, and its report or error once it has ended.")
            .Produces<JobStatus>()
            .ProducesProblem(404);
        routes
            .MapPost("/{id}/cancel", Cancel)
            .WithName($"Cancel{name}")
            .WithSummary("Cancel a job. A job that has ended is not changed.")
            .Produces<JobStatus>()
            .ProducesProblem(404);
        return routes;
    }

    public static async Task<Job?> FindOfKindAsync(this JobStore jobs, string id, JobKind kind)
    {
        var job = await jobs.FindAsync(id);
        return job?.Kind == kind.Name ? job : null;
    }

    /// <summary>The 202 with which a job is accepted.</summary>
    public static IResult Accepted(this HttpRequest request, Job job) =>
        Results.Accepted($"{request.PathBase}{request.Path.Value!.TrimEnd('/')}/{job.Id}", JobStatus.Of(job));
}
