using System.Text.Json.Nodes;
using PredictionWeb.Tests.Batch;
using static PredictionWeb.Tests.Api.ClinicServer;

namespace PredictionWeb.Tests.Api;

/// <summary>
/// A caller written for version 1.0 sends no <c>recurrence</c>, and must still find all that it reads. The lists in
/// Released/ are what that version answered to these requests.
/// </summary>
public class ReleasedAnswerTests(ClinicServer server) : IClassFixture<ClinicServer>
{
    [Fact]
    public async Task A_prediction_has_every_released_key()
    {
        var request = $$"""{"patient": {{Patient}}, "times": [5, 10], "surfaces": true}""";

        var prediction = await server.PredictAsync(Rotterdam, request);

        Assert.Empty(Released("prediction-keys.txt").Except(KeysOf(prediction, path: "")));
        Assert.Null(prediction["models"]!["updated"]);
    }

    [Fact]
    public async Task A_batch_fills_every_released_column()
    {
        var response = await server.PostAsync(Rotterdam + "/batch", Table, "text/csv");

        var row = Assert.Single(ResultTable.Parse(await response.Content.ReadAsStringAsync()));
        var released = Released("batch-columns.txt");
        Assert.Empty(released.Except(row.Keys));
        Assert.All(released.Except(["error", "noticeCodes", "notices"]), column => Assert.NotEmpty(row[column]));
    }

    private static string[] Released(string list) =>
        File.ReadAllLines(Repository.PathOf($"tests/PredictionWeb.Tests/Api/Released/{list}"));

    /// <summary>The paths of the keys that hold no further keys, such as <c>/notices/code</c>.</summary>
    private static IEnumerable<string> KeysOf(JsonNode? node, string path) =>
        node switch
        {
            JsonObject keys => keys.SelectMany(pair => KeysOf(pair.Value, $"{path}/{pair.Key}")),
            JsonArray items => items.OfType<JsonObject>().SelectMany(item => KeysOf(item, path)).DefaultIfEmpty(path),
            _ => [path],
        };
}
