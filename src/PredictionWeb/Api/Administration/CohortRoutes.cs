using Microsoft.AspNetCore.Http.Features;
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

/// <summary>Cohorts go in and are deleted. No route gives a cohort's rows back.</summary>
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
            .WithSummary("Delete a cohort for good. Its calculators keep working.")
            .Produces(204)
            .ProducesProblem(404);
    }

    private static async Task<IResult> Upload(string? name, HttpRequest request, CohortFiles files, Limits limits)
    {
        var context = request.HttpContext;
        request.RequireOnlyParameters("name");
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            return Problems.WrongMediaType(
                request,
                "Send the file itself as the body, as curl's --data-binary @FILE does."
            );
        }

        if (request.ContentLength > limits.Import.MaxBytes)
        {
            return Problems.TooLarge(
                limits.Import.MaxBytes,
                $"Export only the columns that are needed, or raise {Limits.EnvironmentPrefix}Limits__MaxBytes."
            );
        }

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var (cohort, columns) = await files.UploadAsync(
            name ?? "",
            request.Body,
            context.User.Actor(),
            null,
            context.RequestAborted
        );
        return Results.Created(
            $"{request.PathBase}/api/v1/cohorts/{cohort.Id}",
            new UploadedCohort(cohort.Id, cohort.Name, cohort.Rows, columns, cohort.Sha256)
        );
    }

    private static async Task<IEnumerable<CohortListing>> List(CohortStore cohorts) =>
        (await cohorts.ListAsync()).Select(own => new CohortListing(
            own.Id,
            own.Name,
            own.Rows,
            own.Bytes,
            own.Sha256,
            own.UploadedAt,
            own.UploadedBy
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
        await cohorts.DeleteAsync(id, context.User.Actor()) ? Results.NoContent() : Unknown(id);

    private static ProblemHttpResult Unknown(string id) =>
        Problems.Of(404, $"There is no cohort {Prose.Quote(id)}. GET /api/v1/cohorts lists those that exist.", "id");
}
