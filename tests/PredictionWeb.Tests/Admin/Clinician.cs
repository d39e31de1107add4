using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests.Admin;

/// <summary>Asks for one patient of a calculator that was fitted by <see cref="AdminClient.QuickRecipe"/>.</summary>
internal static class Clinician
{
    public static Task<HttpResponseMessage> AskAsync(this HttpClient client, string calculator, string query = "") =>
        client.PostAsJsonAsync(
            $"/api/v1/calculators/{calculator}/predictions{query}",
            JsonNode.Parse("""{"patient": {"age": 62, "size": "20-50"}, "times": [5]}""")
        );

    public static async Task<(int Version, double Survival)> PredictAsync(
        this HttpClient client,
        string calculator,
        string query = ""
    )
    {
        var answer = await ClinicServer.JsonOf(await client.AskAsync(calculator, query), 200);
        return (
            (int)answer["version"]!,
            (double)answer["models"]!["survival"]!["curves"]!["survival"]!["estimate"]![0]!
        );
    }
}
