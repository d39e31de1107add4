using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Api;

/// <summary>One server with the built-in calculators, for all of a class's tests.</summary>
public sealed class ClinicServer : IAsyncLifetime
{
    public const int MaxBatchBytes = 400_000;
    public const string Rotterdam = "/api/v1/calculators/rotterdam-breast";
    public const string Patient =
        """{"age": 62, "size": "20-50", "grade": "3", "nodes": 2, "pgr": 40, "hormone_therapy": "yes", "chemotherapy": "no"}""";
    public const string Request = $$"""{"patient": {{Patient}}, "times": [5, 10]}""";
    public const string Table = "id,age,size,grade,nodes,pgr,hormone_therapy,chemotherapy\nA,62,20-50,3,2,40,yes,no\n";

    private TestServer? server;

    public HttpClient Client => server!.Client;

    public async Task InitializeAsync() =>
        server = await TestServer.StartAsync(("Limits:MaxBatchBytes", $"{MaxBatchBytes}"));

    public async Task DisposeAsync() => await server!.DisposeAsync();

    public async Task<HttpResponseMessage> PostAsync(
        string path,
        string body,
        string type = "application/json",
        string accept = "*/*"
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, path)
        {
            Content = new StringContent(body, Encoding.UTF8, new MediaTypeHeaderValue(type)),
        };
        request.Headers.Add("Accept", accept);
        request.Headers.ExpectContinue = body.Length > MaxBatchBytes;
        return await Client.SendAsync(request);
    }

    public async Task<JsonNode> GetJsonAsync(string path) => JsonNode.Parse(await Client.GetStringAsync(path))!;

    public async Task<JsonNode> PredictAsync(string calculator, string request) =>
        await JsonOf(await PostAsync(calculator + "/predictions", request), 200);

    public static async Task<JsonNode> JsonOf(HttpResponseMessage response, int status)
    {
        var text = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"Expected {status}, got {(int)response.StatusCode}: {text}");
        return JsonNode.Parse(text)!;
    }

    public static async Task AssertProblemAsync(HttpResponseMessage response, int status, string? field, string words)
    {
        var problem = await JsonOf(response, status);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal((status, field), ((int)problem["status"]!, (string?)problem["field"]));
        Assert.Contains(words, (string?)problem["detail"]);
    }
}
