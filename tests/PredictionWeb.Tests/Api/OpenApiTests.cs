using System.Text.Json;
using System.Text.Json.Nodes;
using NJsonSchema;
using PredictionWeb.Tests.Batch;
using static PredictionWeb.Tests.Api.ClinicServer;

namespace PredictionWeb.Tests.Api;

public class OpenApiTests(ClinicServer server) : IClassFixture<ClinicServer>
{
    private const string Address = "/swagger/v1/swagger.json";
    private const string One = "/api/v1/calculators/{name}";
    private const string Json = "application/json";

    [Fact]
    public async Task The_checked_in_document_is_the_one_served()
    {
        var path = Repository.PathOf("docs/openapi.json");
        var served = (await server.Client.GetStringAsync(Address)).ReplaceLineEndings("\n") + "\n";
        if (Environment.GetEnvironmentVariable("UPDATE_OPENAPI") == "1")
        {
            File.WriteAllText(path, served);
        }

        Assert.True(
            File.ReadAllText(path).ReplaceLineEndings("\n") == served,
            "docs/openapi.json is out of date. Run: UPDATE_OPENAPI=1 dotnet test tests/PredictionWeb.Tests --filter OpenApi"
        );
    }

    [Fact]
    public async Task Every_example_suits_its_schema()
    {
        var document = await server.GetJsonAsync(Address);
        var contents = Descendants(document["paths"])
            .OfType<JsonObject>()
            .Where(content => content["schema"] is not null && content["example"] is JsonObject or JsonArray)
            .ToList();
        Assert.True(contents.Count >= 4);
        foreach (var content in contents)
        {
            Assert.Empty(await FaultsAsync(document, content, content["example"]!));
        }
    }

    [Fact]
    public async Task The_examples_run_as_swagger_sends_them()
    {
        var document = await server.GetJsonAsync(Address);
        var predict = document["paths"]![One + "/predictions"]!["post"]!;
        var batch = document["paths"]![One + "/batch"]!["post"]!;
        var path = One.Replace("{name}", (string?)predict["parameters"]![0]!["example"]);

        var prediction = await server.PredictAsync(
            path,
            predict["requestBody"]!["content"]![Json]!["example"]!.ToJsonString()
        );
        var table = await server.PostAsync(
            path + "/batch?times=5&times=10",
            (string)batch["requestBody"]!["content"]!["text/csv"]!["example"]!,
            "text/csv"
        );

        Assert.Empty(
            Commands.ReferenceCaseTests.Differences(
                predict["responses"]!["200"]!["content"]![Json]!["example"],
                prediction,
                0,
                1e-6
            )
        );
        Assert.Equal("", Assert.Single(ResultTable.Parse(await table.Content.ReadAsStringAsync()))["error"]);
    }

    [Fact]
    public async Task The_schemas_accept_real_payloads_and_refuse_what_the_routes_refuse()
    {
        var document = await server.GetJsonAsync(Address);
        JsonNode Answer(string path, string method, string status = "200") =>
            document["paths"]![path]![method]!["responses"]![status]!["content"]![0]!;
        var body = document["paths"]![One + "/predictions"]!["post"]!["requestBody"]!["content"]![Json]!;

        var list = await server.GetJsonAsync("/api/v1/calculators");
        Assert.Empty(await FaultsAsync(document, Answer("/api/v1/calculators", "get"), list));
        foreach (var path in list.AsArray().Select(listing => $"/api/v1/calculators/{listing!["name"]}"))
        {
            var description = await server.GetJsonAsync(path);
            var request = JsonNode.Parse(
                $$"""{"patient": {{description["example"]}}, "times": [5, 99], "surfaces": true}"""
            )!;
            Assert.Empty(await FaultsAsync(document, Answer(One, "get"), description));
            Assert.Empty(await FaultsAsync(document, body, request));
            Assert.Empty(
                await FaultsAsync(
                    document,
                    Answer(One + "/predictions", "post"),
                    await server.PredictAsync(path, request.ToJsonString())
                )
            );
        }

        Assert.Empty(await FaultsAsync(document, body, JsonNode.Parse(Request.Replace("62", "null"))!));
        foreach (
            var wrong in (string[])["{}", Request.Replace("times", "years"), Request.Replace("[5, 10]", "[\"soon\"]")]
        )
        {
            var problem = await JsonOf(await server.PostAsync(Rotterdam + "/predictions", wrong), 400);
            Assert.NotEmpty(await FaultsAsync(document, body, JsonNode.Parse(wrong)!));
            Assert.Empty(await FaultsAsync(document, Answer(One + "/predictions", "post", "400"), problem));
        }
    }

    [Theory]
    [InlineData("""{"status": ["dead"]}""", true)]
    [InlineData("""{"age": {"below": 50}, "status": ["dead"]}""", true)]
    [InlineData("""[{"status": ["dead"]}, {"died": {"present": true}}]""", true)]
    [InlineData("""{"status": "dead"}""", false)]
    [InlineData("""{"age": {"under": 50}}""", false)]
    [InlineData("""["dead"]""", false)]
    public async Task The_schema_of_a_rule_allows_its_forms_and_no_others(string rule, bool isValid)
    {
        var document = await server.GetJsonAsync(Address);
        var content = JsonNode.Parse("""{"schema": {"$ref": "#/components/schemas/Rule"}}""")!;

        var faults = await FaultsAsync(document, content, JsonNode.Parse(rule)!);

        Assert.Equal(isValid, !faults.Any());
    }

    [Theory]
    [InlineData("/predictions", "406")]
    [InlineData("/predictions", "429")]
    [InlineData("/batch", "408")]
    [InlineData("/batch", "429")]
    [InlineData("/batch", "503")]
    public async Task The_statuses_that_a_client_must_handle_are_declared(string route, string status)
    {
        var document = await server.GetJsonAsync(Address);

        Assert.NotNull(document["paths"]![One + route]!["post"]!["responses"]![status]);
    }

    internal static async Task<IEnumerable<string>> FaultsAsync(JsonNode document, JsonNode content, JsonNode payload)
    {
        var schema = new JsonObject
        {
            ["allOf"] = new JsonArray(content["schema"]!.DeepClone()),
            ["definitions"] = document["components"]!["schemas"]!.DeepClone(),
        };
        var text = schema
            .ToJsonString(JsonSerializerOptions.Default)
            .Replace("#/components/schemas/", "#/definitions/")
            .Replace("\"nullable\":", "\"x-nullable\":");
        return (await JsonSchema.FromJsonAsync(text))
            .Validate(payload.ToJsonString())
            .Select(fault => fault.ToString());
    }

    private static IEnumerable<JsonNode?> Descendants(JsonNode? node) =>
        (
            node switch
            {
                JsonObject keys => keys.Select(pair => pair.Value),
                JsonArray items => items,
                _ => [],
            }
        )
            .SelectMany(Descendants)
            .Prepend(node);
}
