using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using PredictionWeb.Batch;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Published;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Documents the parameters and bodies that the clinic's routes read for themselves, with examples that run as they stand.
/// The examples use a published table, whose numbers no refit changes.
/// </summary>
public sealed class CalculatorOperations : IOperationFilter
{
    public const string Describe = "DescribeCalculator";
    public const string Predict = "Predict";
    public const string Batch = "PredictBatch";

    private const string Json = "application/json";

    private const string Request = """
        {
          "patient": { "age": 80, "t_stage": "T2", "n_stage": "N3", "grade": "III-IV", "er": "negative", "pr": "negative", "surgery": "mastectomy", "chemotherapy": "no" },
          "times": [5, 10]
        }
        """;

    private static Calculator Sample => BuiltInCalculators.Find("elderly-breast")!;

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        if (
            operation
            is not {
                OperationId: Describe or Predict or Batch,
                Parameters: [OpenApiParameter name, ..] parameters,
                Responses: { } responses
            }
        )
        {
            return;
        }

        name.Example = Sample.Name;
        parameters.Add(
            Query(
                "version",
                "A version that has been published. Left out, the one in use.",
                new() { Type = JsonSchemaType.Integer, Minimum = "1" }
            )
        );
        var answer = (OpenApiResponse)responses["200"];
        switch (operation.OperationId)
        {
            case Describe:
                answer.Content![Json].Example = Example(CalculatorDescription.Of(Sample));
                break;
            case Predict:
                DocumentPrediction(operation, answer, context);
                responses["400"].Content!["application/problem+json"].Example = Example(
                    Problems.Refused("'age' must be between 18 and 120, not 800.", "patient.age").ProblemDetails
                );
                break;
            default:
                var years = new OpenApiSchema
                {
                    Type = JsonSchemaType.Array,
                    Items = new OpenApiSchema { Type = JsonSchemaType.Number, Minimum = "0" },
                };
                parameters.Add(
                    Query(
                        "times",
                        "Years, as `times=5&times=10`. Left out: 1, 5 and 10, where a model answers.",
                        years,
                        new JsonArray(5, 10)
                    )
                );
                DocumentBatch(operation, answer);
                break;
        }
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
        answer.Content![Json].Example = Example(
            Predictor.Predict(Sample, JsonSerializer.Deserialize<PredictionRequest>(Request, JsonFormat.Compact)!)
        );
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
            "The body is a CSV, text, gzip or Excel file with a column for each covariate. The answer has a row for each patient, "
            + "with the file's own columns first. A row that cannot be answered has its reason under `error`.";
        operation.RequestBody = Body(
            (
                "text/csv",
                new()
                {
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                    Example = BatchCsv.Template(Sample),
                }
            ),
            (
                "application/octet-stream",
                new()
                {
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" },
                }
            )
        );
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

    private static OpenApiHeader Header(string description, JsonSchemaType type) =>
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
            JsonValue value when value.TryGetValue(out double number) => Math.Round(number, 6),
            _ => node?.DeepClone(),
        };
}
