using System.Globalization;
using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Api;

/// <summary>The clinic's routes: what the calculators are, and their predictions.</summary>
internal static class CalculatorRoutes
{
    private const int MostRequestBytes = 1 << 20;

    public static void MapCalculatorRoutes(this RouteGroupBuilder api)
    {
        var routes = api.MapGroup("/calculators").WithTags("Calculators");
        routes.MapGet("", List).WithName(nameof(List) + "Calculators").WithSummary("List the published calculators.");

        var one = routes.MapGroup("/{name}").ProducesProblem(400).ProducesProblem(404);
        one.MapGet("", Describe)
            .WithName(CalculatorOperations.Describe)
            .WithSummary("One calculator's covariates, models and provenance.")
            .Produces<CalculatorDescription>();
        one.MapPost("/predictions", Predict)
            .WithName(CalculatorOperations.Predict)
            .WithSummary("Predict for one patient.")
            .Produces<Prediction>()
            .ProducesProblem(413)
            .ProducesProblem(415);
        one.MapPost("/batch", Batch)
            .WithName(CalculatorOperations.Batch)
            .WithSummary("Predict for a table of patients.")
            .Produces<string>(200, "text/csv")
            .ProducesProblem(413)
            .ProducesProblem(415);
    }

    private static Ok<IEnumerable<CalculatorListing>> List(CalculatorCatalog catalog) =>
        TypedResults.Ok(catalog.Live.Select(CalculatorListing.Of));

    private static Task<IResult> Describe(string name, HttpRequest request, CalculatorCatalog catalog) =>
        WithCalculator(name, request, catalog, calculator =>
        {
            request.RequireOnlyParameters("version");
            return Task.FromResult(Results.Ok(CalculatorDescription.Of(calculator)));
        });

    private static Task<IResult> Predict(string name, HttpRequest request, CalculatorCatalog catalog, Limits limits) =>
        WithCalculator(name, request, catalog, async calculator =>
        {
            request.RequireOnlyParameters("version");
            if (request.ContentType is not null && !request.HasJsonContentType())
            {
                return Problems.WrongMediaType(
                    request,
                    "Send the request as JSON, with 'Content-Type: application/json'."
                );
            }

            if (await request.ReadAtMostAsync(MostRequestBytes) is not { } body)
            {
                return Problems.TooLarge(
                    MostRequestBytes,
                    "A request holds one patient; send a table of them to the batch route."
                );
            }

            var prediction = Predictor.Predict(
                calculator,
                StrictJson.Read<PredictionRequest>(body.ToArray(), "request"),
                limits.Fit.MaxTimes
            );
            request.HttpContext.Response.Headers.CacheControl = "no-store";
            request.HttpContext.Response.Headers.Vary = "Accept";
            return PrefersFhir(request)
                ? Results.Text(
                    FhirRiskAssessment.Json(calculator, prediction),
                    FhirRiskAssessment.MediaType,
                    System.Text.Encoding.UTF8
                )
                : Results.Ok(prediction);
        });

    private static Task<IResult> Batch(string name, HttpRequest request, CalculatorCatalog catalog, Limits limits) =>
        WithCalculator(name, request, catalog, calculator => BatchRoute.AnswerAsync(calculator, request, limits));

    private static async Task<IResult> WithCalculator(
        string name,
        HttpRequest request,
        CalculatorCatalog catalog,
        Func<Calculator, Task<IResult>> answer
    )
    {
        var text = (string?)request.Query["version"];
        int? version =
            text is null ? null
            : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
            : throw new RefusalException(
                $"'version' must be one whole number, not {Prose.Quote(text)}. Leave it out for the version in use.",
                "version"
            );
        if (await catalog.FindAsync(name, version) is { } calculator)
        {
            return await answer(calculator);
        }

        return catalog.Find(name) is { } live
            ? Problems.Of(
                404,
                $"{Prose.Quote(live.Name)} has no published version {version}. The version in use is {live.Version}.",
                "version"
            )
            : Problems.Of(
                404,
                $"No calculator {Prose.Quote(name)} is published. GET /api/v1/calculators lists those that are.",
                "name"
            );
    }

    private static bool PrefersFhir(HttpRequest request)
    {
        double Quality(string type) =>
            request
                .GetTypedHeaders()
                .Accept.Where(offer => offer.MediaType.Equals(type, StringComparison.OrdinalIgnoreCase))
                .Max(offer => (double?)(offer.Quality ?? 1))
            ?? 0;
        return Quality(FhirRiskAssessment.MediaType) is > 0 and var fhir && fhir >= Quality("application/json");
    }
}
