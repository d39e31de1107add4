using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests;

/// <summary>Calls the admin routes with a key. Paths are relative to /api/v1/.</summary>
internal sealed class AdminClient : HttpClient
{
    /// <summary>For the Rotterdam sample; it fits in a moment.</summary>
    public const string QuickRecipe = """
        {
          "title": "Local breast cancer",
          "outcome": {
            "time": { "columns": ["days"], "unit": "days" },
            "causes": [{ "name": "death", "when": { "outcome": ["died after recurrence", "died without recurrence"] } }],
            "censored": { "outcome": ["alive"] }
          },
          "covariates": [{ "name": "age", "type": "number" }, { "name": "size", "type": "category", "levels": ["<=20", "20-50", ">50"] }],
          "models": [{ "name": "survival", "method": "roystonParmar", "df": 2, "covariates": ["age", "size"] }]
        }
        """;

    /// <summary>It runs for long enough to be cancelled.</summary>
    public static readonly string EndlessRecipe = QuickRecipe.Replace(
        "\"models\": [",
        """ "validation": { "folds": 50 }, "models": [{ "name": "slow", "method": "twoTimeScales", "covariates": ["size"], "bootstrap": 2000 }, """
    );

    public AdminClient(string url, string key)
    {
        BaseAddress = new(url + "/api/v1/");
        DefaultRequestHeaders.Authorization = new("Bearer", key);
    }

    public static string Rotterdam => Repository.PathOf("samples/rotterdam.csv");

    public async Task<JsonNode> GetJsonAsync(string path) => await ClinicServer.JsonOf(await GetAsync(path), 200);

    public async Task<JsonNode> PostJsonAsync(string path, object? body = null, int status = 200) =>
        await ClinicServer.JsonOf(await this.PostAsJsonAsync(path, body), status);

    /// <summary>Gives the cohort's id.</summary>
    public async Task<string> UploadAsync(string file) =>
        (string)
            (
                await ClinicServer.JsonOf(
                    await PostAsync(
                        "cohorts?name=" + Uri.EscapeDataString(Path.GetFileName(file)),
                        new ByteArrayContent(await File.ReadAllBytesAsync(file))
                    ),
                    201
                )
            )["id"]!;

    /// <summary>Gives the fit's path.</summary>
    public async Task<string> StartFitAsync(string cohort, string calculator, string? recipe = QuickRecipe) =>
        "fits/"
        + (
            await PostJsonAsync(
                "fits",
                new
                {
                    cohort,
                    calculator,
                    recipe = recipe is null ? null : JsonNode.Parse(recipe),
                },
                202
            )
        )["id"];

    /// <summary>Gives the job's status once it has ended.</summary>
    public Task<JsonNode> FinishedAsync(string path) =>
        Eventually.GetAsync(() => GetJsonAsync(path), job => (string?)job["state"] is not ("queued" or "running"));

    /// <summary>Gives the draft's number.</summary>
    public async Task<int> FitAsync(string cohort, string calculator, string? recipe = QuickRecipe)
    {
        var job = await FinishedAsync(await StartFitAsync(cohort, calculator, recipe));
        Assert.True((string?)job["state"] == "succeeded", job.ToString());
        return (int)job["version"]!;
    }

    public Task PublishAsync(string calculator, int version) =>
        PostJsonAsync($"calculators/{calculator}/versions/{version}/publish");
}
