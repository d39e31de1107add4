using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace PredictionWeb.Tests.Browser;

/// <summary>A server and a browser on one calculator page, with the things that a clinician does there.</summary>
internal sealed class ClinicVisit(TestServer server, Chromium browser) : IAsyncDisposable
{
    public const string Example = "/calculators/rotterdam-breast?example=1";

    public TestServer Server { get; private set; } = server;

    public Chromium Browser => browser;

    public IPage Page => browser.Page;

    public ILocator Answer => Page.Locator(".answer");

    public static async Task<ClinicVisit> OpenAsync(string path, int width = 1360)
    {
        var server = await TestServer.StartAsync();
        var visit = new ClinicVisit(server, await Chromium.OpenAsync(server.Url, width));
        await visit.Browser.GoAsync(path);
        return visit;
    }

    public static int People(JsonNode? probability) => (int)Math.Round(100 * (double)probability!);

    public ILocator Card(string kind) => Page.Locator($"[data-card={kind}]").First;

    public ILocator Field(string covariate) => Page.Locator($"[data-covariate={covariate}] input[type=text]");

    public Task PressAsync(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    /// <summary>Types each number, and presses each level's button.</summary>
    public async Task EnterAsync(params (string Covariate, string Value)[] entries)
    {
        foreach (var (covariate, value) in entries)
        {
            await (
                await Field(covariate).CountAsync() > 0
                    ? Field(covariate).FillAsync(value)
                    : Page.Locator($"[data-covariate={covariate}] label:has(input[value='{value}'])").ClickAsync()
            );
        }
    }

    /// <summary>What the API says of rotterdam-breast's example patient, with these changes.</summary>
    public async Task<JsonNode> CurvesAsync(
        string model,
        double time,
        params (string Covariate, string? Value)[] changes
    )
    {
        var patient = JsonNode.Parse(
            """{"age": 62, "size": "20-50", "grade": "3", "nodes": 2, "pgr": 40, "hormone_therapy": "yes", "chemotherapy": "no"}"""
        )!;
        Array.ForEach(changes, change => patient[change.Covariate] = change.Value);
        using var response = await Server.Client.PostAsJsonAsync(
            "/api/v1/calculators/rotterdam-breast/predictions",
            new { patient, times = new[] { time } }
        );
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!["models"]![model]![
            "curves"
        ]!;
    }

    /// <summary>The sentence that the page should lead with.</summary>
    public async Task<string> SurvivalAsync(int years, params (string Covariate, string? Value)[] changes) =>
        $"Of 100 women like this, about {People((await CurvesAsync("survival", years, changes))["survival"]!["estimate"]![0])} are alive {years} years after surgery.";

    public async Task RestartServerAsync(Func<Task> meanwhile)
    {
        var url = Server.Url;
        await Server.DisposeAsync();
        await meanwhile();
        Server = await TestServer.StartAsync(("Urls", url));
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await Server.DisposeAsync();
    }
}
