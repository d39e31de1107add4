using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Access;
using PredictionWeb.Storage;

namespace PredictionWeb.Api.Administration;

/// <summary>The versions of a calculator, drafts among them.</summary>
internal static class VersionRoutes
{
    public static void MapVersionRoutes(this RouteGroupBuilder admin)
    {
        admin
            .MapGet("/versions", (VersionStore versions) => versions.ListAsync())
            .WithTags("Versions")
            .WithName("ListAllVersions")
            .WithSummary("Every version of every calculator.");
        var routes = admin.MapGroup("/calculators/{name}").WithTags("Versions").ProducesProblem(404);
        routes
            .MapGet("/versions", List)
            .WithName("ListVersions")
            .WithSummary("One calculator's versions, the newest first.")
            .Produces<List<VersionInfo>>();
        routes
            .MapPost("/versions", Import)
            .WithName("ImportVersion")
            .WithSummary("Add a calculator file, which is the body, as a draft.")
            .Takes<Stream>()
            .Produces<VersionInfo>(201)
            .ProducesProblem(413);
        routes
            .MapGet("/versions/{n:int}", Export)
            .WithName("ExportVersion")
            .WithSummary("The calculator file.")
            .Produces<object>();
        routes
            .MapDelete("/versions/{n:int}", Discard)
            .WithName("DiscardVersion")
            .WithSummary("Delete a draft. A version that has been published is kept permanently.")
            .Produces(204);
        routes
            .MapPost("/versions/{n:int}/publish", Publish)
            .WithName("PublishVersion")
            .WithSummary("Make this version the one that the clinic sees. Publish an older version to roll back.")
            .Produces<PublishedVersion>();
        routes
            .MapPost("/retire", Retire)
            .WithName("RetireCalculator")
            .WithSummary("Withdraw the calculator from the clinic. Publishing a version restores it.")
            .Produces(204);
    }

    public static string FileName(string name, int version) => $"{Slug.Of(name)}-v{version}.json";

    private static async Task<IResult> List(string name, VersionStore versions)
    {
        var all = await versions.ListAsync(name);
        return all.Count > 0 ? Results.Ok(all) : Unknown(name);
    }

    private static async Task<IResult> Import(string name, HttpRequest request, VersionStore versions, Limits limits)
    {
        if (await request.ReadAtMostAsync(limits.MaxCalculatorBytes) is not { } body)
        {
            return Problems.TooLarge(
                limits.MaxCalculatorBytes,
                "Check that it is a calculator file, or raise "
                    + $"{Limits.EnvironmentPrefix}Limits__{nameof(Limits.MaxCalculatorBytes)}."
            );
        }

        var calculator = CalculatorFile.Read(body.ToArray());
        var number = await versions.ImportAsync(name, calculator, request.HttpContext.User.Actor());
        var draft = await versions.InfoAsync(name, number);
        return Results.Created(
            $"{request.PathBase}/api/v1/calculators/{draft.Calculator}/versions/{draft.Version}",
            draft
        );
    }

    private static async Task<IResult> Export(string name, int n, HttpContext context, VersionStore versions) =>
        await versions.ExportAsync(name, n, context.User.Actor()) is { } file
            ? Results.File(file, "application/json", FileName(name, n))
            : Unknown(name, n);

    private static async Task<IResult> Discard(string name, int n, HttpContext context, VersionStore versions) =>
        await versions.DiscardAsync(name, n, context.User.Actor()) ? Results.NoContent() : Unknown(name, n);

    private static async Task<IResult> Publish(
        string name,
        int n,
        HttpContext context,
        Publisher publisher,
        VersionStore versions
    ) =>
        await publisher.PublishAsync(name, n, context.User.Actor()) is { } published
            ? Results.Ok(PublishedVersion.Of(await versions.InfoAsync(name, n), published.Verdict))
            : Unknown(name, n);

    private static async Task<IResult> Retire(string name, HttpContext context, Publisher publisher) =>
        await publisher.RetireAsync(name, context.User.Actor()) ? Results.NoContent() : Unknown(name);

    private static ProblemHttpResult Unknown(string name) =>
        Problems.NotFound(
            $"There is no calculator {Prose.Quote(name)}. GET /api/v1/versions lists those that exist.",
            "name"
        );

    private static ProblemHttpResult Unknown(string name, int number) =>
        Problems.NotFound(VersionStore.Unknown(name, number).Message, "version");
}
