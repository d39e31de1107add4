using System.Globalization;
using Microsoft.AspNetCore.Http.HttpResults;

namespace PredictionWeb.Api;

/// <summary>The clinic's routes: what the calculators are, and their predictions.</summary>
internal static class CalculatorRoutes
{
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
            .ProducesProblem(406)
            .ProducesProblem(413)
            .ProducesProblem(415);
        calculator
            .MapPost("/batch", Batch)
            .WithName(CalculatorOperations.Batch)
            .WithSummary("Predict for a table of patients.")
            .Produces<Stream>(200, "text/csv")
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

    private static Task<IResult> Predict(
        string name,
        HttpRequest request,
        CalculatorCatalog catalog,
        Admission admission,
        Limits limits
    ) =>
        WithCalculator(name, request, catalog, calculator =>
            PredictionRoute.AnswerAsync(calculator, request, admission, limits)
        );

    private static Task<IResult> Batch(
        string name,
        HttpRequest request,
        CalculatorCatalog catalog,
        Admission admission,
        Limits limits
    ) =>
        WithCalculator(name, request, catalog, calculator =>
            BatchRoute.AnswerAsync(calculator, request, admission, limits)
        );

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
}
