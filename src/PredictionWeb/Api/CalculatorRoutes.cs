using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http.HttpResults;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Api;

/// <summary>The clinic's routes: what the calculators are, and their predictions.</summary>
internal static class CalculatorRoutes
{
    private const int MaxRequestBytes = 1 << 20;

    public static void MapCalculatorRoutes(this RouteGroupBuilder api)
    {
        var routes = api.MapGroup("/calculators").WithTags("Calculators");
        routes.MapGet("", List).WithName("ListCalculators").WithSummary("List the published calculators.");

        var calculator = routes.MapGroup("/{name}").ProducesProblem(400).ProducesProblem(404);
        calculator
            .MapGet("", Describe)
            .WithName(CalculatorOperations.Describe)
            .WithSummary("One calculator's covariates, models and provenance.")
            .Produces<CalculatorDescription>();
        calculator
            .MapPost("/predictions", Predict)
            .WithName(CalculatorOperations.Predict)
            .WithSummary("Predict for one patient.")
            .Produces<Prediction>()
            .ProducesProblem(413)
            .ProducesProblem(415);
        calculator
            .MapPost("/batch", Batch)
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
        WithCalculator(name, request, catalog, calculator => PredictAsync(calculator, request, limits));

    private static async Task<IResult> PredictAsync(Calculator calculator, HttpRequest request, Limits limits)
    {
        request.RequireOnlyParameters("version");
        if (request.ContentType is not null && !request.HasJsonContentType())
        {
            return Problems.WrongMediaType(request, "Send the request as JSON, with 'Content-Type: application/json'.");
        }

        using var body = await request.ReadAtMostAsync(MaxRequestBytes);
        if (body is null)
        {
            return Problems.TooLarge(
                MaxRequestBytes,
                "A request holds one patient; send a table of them to the batch route."
            );
        }

        var predictionRequest = StrictJson.Read<PredictionRequest>(body.ToArray(), "request");
        var prediction = Predictor.Predict(calculator, predictionRequest, limits.Fit.MaxTimes);
        var headers = request.HttpContext.Response.Headers;
        headers.CacheControl = "no-store";
        headers.Vary = "Accept";
        return PrefersFhir(request)
            ? Results.Text(FhirRiskAssessment.Json(calculator, prediction), FhirRiskAssessment.MediaType, Encoding.UTF8)
            : Results.Ok(prediction);
    }

    private static Task<IResult> Batch(string name, HttpRequest request, CalculatorCatalog catalog, Limits limits) =>
        WithCalculator(name, request, catalog, calculator => BatchRoute.AnswerAsync(calculator, request, limits));

    private static async Task<IResult> WithCalculator(
        string name,
        HttpRequest request,
        CalculatorCatalog catalog,
        Func<Calculator, Task<IResult>> answer
    )
    {
        var version = ParseVersion(request.Query["version"]);
        if (await catalog.FindAsync(name, version) is { } calculator)
        {
            return await answer(calculator);
        }

        if (catalog.Find(name) is { } live)
        {
            return Problems.NotFound(
                $"{Prose.Quote(live.Name)} has no published version {version}. The version in use is {live.Version}.",
                "version"
            );
        }

        return Problems.NotFound(
            $"No calculator {Prose.Quote(name)} is published. GET /api/v1/calculators lists those that are.",
            "name"
        );
    }

    private static int? ParseVersion(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var version))
        {
            return version;
        }

        throw new RefusalException(
            $"'version' must be one whole number, not {Prose.Quote(text)}. Leave it out for the version in use.",
            "version"
        );
    }

    private static bool PrefersFhir(HttpRequest request)
    {
        var fhirQuality = AcceptQuality(request, FhirRiskAssessment.MediaType);
        return fhirQuality > 0 && fhirQuality >= AcceptQuality(request, "application/json");
    }

    /// <summary>The weight that the Accept header gives to a media type; 0 if it does not name it.</summary>
    private static double AcceptQuality(HttpRequest request, string mediaType) =>
        request
            .GetTypedHeaders()
            .Accept.Where(accepted => accepted.MediaType.Equals(mediaType, StringComparison.OrdinalIgnoreCase))
            .Select(accepted => accepted.Quality ?? 1)
            .DefaultIfEmpty(0)
            .Max();
}
