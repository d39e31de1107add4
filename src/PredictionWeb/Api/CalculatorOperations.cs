using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using PredictionWeb.Batch;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Published;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Documents the parameters and bodies that the clinic's routes read for themselves, with examples that run as they
/// stand. The examples use a published table, whose numbers no refit changes.
/// </summary>
public sealed class CalculatorOperations : IOperationFilter
{
    public const string Describe = "DescribeCalculator";
    public const string Predict = "Predict";
    public const string Batch = "PredictBatch";

    private const string Json = "application/json";
    private const int ExampleDecimals = 6;

    private const string Request = """
        {
          "patient": {
            "age": 80, "t_stage": "T2", "n_stage": "N3", "grade": "III-IV",
            "er": "negative", "pr": "negative", "surgery": "mastectomy", "chemotherapy": "no"
          },
          "times": [5, 10]
        }
        """;

    private static Calculator Sample => BuiltInCalculators.Find("elderly-breast")!;

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        if (operation.OperationId is not (Describe or Predict or Batch))
        {
            return;
        }

        var parameters = operation.Parameters!;
        var calculatorName = (OpenApiParameter)parameters[0];
        calculatorName.Example = Sample.Name;
        parameters.Add(VersionParameter());

        var answer = (OpenApiResponse)operation.Responses!["200"];
        switch (operation.OperationId)
        {
            case Describe:
                answer.Content![Json].Example = Example(CalculatorDescription.Of(Sample));
                break;
            case Predict:
                DocumentPrediction(operation, answer, context);
                DocumentRefusal(operation.Responses["400"]);
                break;
            case Batch:
                parameters.Add(TimesParameter());
                DocumentBatch(operation, answer);
                break;
        }
    }

    private static OpenApiParameter VersionParameter()
    {
        var schema = new OpenApiSchema { Type = JsonSchemaType.Integer, Minimum = "1" };
        return Query("version", "A version that has been published. By default, the version in use.", schema);
    }

    private static OpenApiParameter TimesParameter()
    {
        const string description = "Years, as `times=5&times=10`. By default 1, 5 and 10, where a model answers.";
        var year = new OpenApiSchema { Type = JsonSchemaType.Number, Minimum = "0" };
        var years = new OpenApiSchema { Type = JsonSchemaType.Array, Items = year };
        return Query("times", description, years, new JsonArray(5, 10));
    }

    private static void DocumentRefusal(IOpenApiResponse response)
    {
        var refusal = Problems.Refused("'age' must be between 18 and 120, not 800.", "patient.age");
        response.Content!["application/problem+json"].Example = Example(refusal.ProblemDetails);
    }

    private static void DocumentPrediction(
        OpenApiOperation operation,
        OpenApiResponse answer,
        OperationFilterContext context
    )
    {
        var schema = context.SchemaGenerator.GenerateSchema(typeof(PredictionRequest), context.SchemaRepository);
        operation.Description =
            "Without `times`, each model uses a grid over its own range. Show the `notices` with the numbers.";
        operation.RequestBody = Body((Json, new() { Schema = schema, Example = JsonNode.Parse(Request) }));
        var request = JsonSerializer.Deserialize<PredictionRequest>(Request, JsonFormat.Compact)!;
        answer.Content![Json].Example = Example(Predictor.Predict(Sample, request));
        answer.Content[FhirRiskAssessment.MediaType] = new()
        {
            Schema = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Description = "A FHIR R4 RiskAssessment. Its probabilities are percentages.",
            },
        };
    }

    private static void DocumentBatch(OpenApiOperation operation, OpenApiResponse answer)
    {
        operation.Description =
            "The body is a CSV, text, gzip or Excel file with a column for each covariate. "
            + "The answer has a row for each patient, "
            + "with the file's own columns first. A row that cannot be answered has its reason under `error`.";
        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        var text = new OpenApiMediaType { Schema = file, Example = BatchCsv.Template(Sample) };
        var binary = new OpenApiMediaType { Schema = file };
        operation.RequestBody = Body(("text/csv", text), ("application/octet-stream", binary));
        answer.Headers = new Dictionary<string, IOpenApiHeader>
        {
            [BatchRoute.RowsHeader] = Header("The rows that follow the header row.", JsonSchemaType.Integer),
            [BatchRoute.NoticesHeader] = Header(
                "A JSON list of the notices on the file as a whole, such as skipped rows.",
                JsonSchemaType.String
            ),
        };
    }

    private static OpenApiParameter Query(
        string name,
        string description,
        OpenApiSchema schema,
        JsonNode? example = null
    ) =>
        new()
        {
            Name = name,
            In = ParameterLocation.Query,
            Description = description,
            Schema = schema,
            Example = example,
        };

    internal static OpenApiHeader Header(string description, JsonSchemaType type) =>
        new()
        {
            Description = description,
            Schema = new OpenApiSchema { Type = type },
        };

    private static OpenApiRequestBody Body(params (string Type, OpenApiMediaType Content)[] forms) =>
        new() { Required = true, Content = forms.ToDictionary() };

    private static JsonNode? Example<T>(T value) => Rounded(JsonSerializer.SerializeToNode(value, JsonFormat.Compact));

    // The last digits differ between processors, and the document must not.
    private static JsonNode? Rounded(JsonNode? node) =>
        node switch
        {
            JsonObject keys => new JsonObject(keys.Select(pair => KeyValuePair.Create(pair.Key, Rounded(pair.Value)))),
            JsonArray items => new JsonArray([.. items.Select(Rounded)]),
            JsonValue value when value.TryGetValue(out double number) => Math.Round(number, ExampleDecimals),
            _ => node?.DeepClone(),
        };
}
