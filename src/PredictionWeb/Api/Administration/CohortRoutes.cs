using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Access;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

public sealed record UploadedCohort(string Id, string Name, int Rows, IReadOnlyList<string> Columns, string Sha256);

public sealed record CohortListing(
    string Id,
    string Name,
    int Rows,
    long Bytes,
    string Sha256,
    DateTime UploadedAt,
    string UploadedBy
);

/// <summary>Uploads, inspects and deletes cohorts. No route returns a cohort's rows.</summary>
internal static class CohortRoutes
{
    public static void MapCohortRoutes(this RouteGroupBuilder admin)
    {
        var routes = admin.MapGroup("/cohorts").WithTags("Cohorts");
        routes
            .MapPost("", Upload)
            .WithName("UploadCohort")
            .WithSummary("Store a cohort. The file is the body, and `name` labels it.")
            .Takes<Stream>()
            .Produces<UploadedCohort>(201)
            .ProducesProblem(413)
            .ProducesProblem(415);
        routes.MapGet("", List).WithName("ListCohorts").WithSummary("List the cohorts, the newest first.");
        routes
            .MapGet("/{id}", Inspect)
            .WithName("InspectCohort")
            .WithSummary("How the file was read, and a first recipe.")
            .Produces<Inspection>()
            .ProducesProblem(404);
        routes
            .MapDelete("/{id}", Delete)
            .WithName("DeleteCohort")
            .WithSummary("Delete a cohort permanently. Its calculators keep working.")
            .Produces(204)
            .Produces<PendingErasure>(202)
            .ProducesProblem(404);
    }

    private static async Task<IResult> Upload(string? name, HttpRequest request, CohortFiles files, Limits limits)
    {
        var context = request.HttpContext;
        request.RequireOnlyParameters("name");
        if (request.IsMultipart())
        {
            return Problems.WrongMediaType(request, RequestReading.SendFileAsBody);
        }

        if (request.ContentLength > limits.Import.MaxBytes)
        {
            return Problems.TooLarge(
                limits.Import.MaxBytes,
                $"Export only the columns that are needed, or raise {Limits.EnvironmentPrefix}Limits__MaxBytes."
            );
        }

        request.LiftSizeLimit();
        var (cohort, columns) = await files.UploadAsync(
            name ?? "",
            request.Body,
            context.User.Actor(),
            received: null,
            context.RequestAborted
        );
        return Results.Created(
            $"{request.PathBase}/api/v1/cohorts/{cohort.Id}",
            new UploadedCohort(cohort.Id, cohort.Name, cohort.Rows, columns, cohort.Sha256)
        );
    }

    private static async Task<IEnumerable<CohortListing>> List(CohortStore cohorts) =>
        (await cohorts.ListAsync()).Select(cohort => new CohortListing(
            cohort.Id,
            cohort.Name,
            cohort.Rows,
            cohort.Bytes,
            cohort.Sha256,
            cohort.UploadedAt,
            cohort.UploadedBy
        ));

    private static async Task<IResult> Inspect(
        string id,
        CohortStore cohorts,
        CohortFiles files,
        CancellationToken cancellation
    ) =>
        await cohorts.FindAsync(id) is null
            ? Unknown(id)
            : Results.Ok(Inspector.Inspect(await files.ReadAsync(id, null, cancellation)));

    private static async Task<IResult> Delete(string id, HttpContext context, CohortStore cohorts) =>
        await cohorts.DeleteAsync(id, context.User.Actor()) switch
        {
            CohortDeletion.Erased => Results.NoContent(),
            CohortDeletion.ErasurePending => Results.Accepted(value: new PendingErasure(Erasure.PendingMessage)),
            _ => Unknown(id),
        };

    private static ProblemHttpResult Unknown(string id) =>
        Problems.NotFound($"There is no cohort {Prose.Quote(id)}. GET /api/v1/cohorts lists those that exist.", "id");
}

public sealed record PendingErasure(string Detail);
