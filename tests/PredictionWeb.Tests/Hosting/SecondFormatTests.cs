using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

/// <summary>
/// The files in Format2 were made from the pbc visits, with tuning, imputation and updated covariates. The database
/// also holds a corrected version, a saved form and a queued fit. Every later release must open them as they are.
/// </summary>
public sealed class SecondFormatTests : IDisposable
{
    /// <summary>The search for a penalty ends at a slightly different value on another processor.</summary>
    private const double RefitTolerance = 1e-5;

    private const double StoredTolerance = 1e-9;

    private static readonly FormatFixtures Files = new(format: 2);
    private static readonly JsonNode Expected = Files.Expected;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_calculator_file_gives_the_answers_that_it_gave()
    {
        var answer = await PredictAsync(Files.Unpack("calculator.json", scratch));

        AssertSame("pbc", answer, StoredTolerance);
    }

    [Fact]
    public async Task The_recipe_gives_the_numbers_that_it_gave()
    {
        var cohort = Files.Unpack("cohort.csv", scratch);
        var refitted = scratch.PathOf("pbc.json");

        var fit = await Cli.RunAsync(
            "fit",
            "--data",
            cohort,
            "--recipe",
            Files.PathOf("recipe.json"),
            "--out",
            refitted
        );

        Assert.True(fit.Status == 0, fit.Error);
        AssertSame("pbc", await PredictAsync(refitted), RefitTolerance);
    }

    [Fact]
    public async Task The_database_keeps_its_versions_accounts_keys_forms_and_jobs()
    {
        Files.Unpack(SqliteDatabase.FileName, scratch);
        await using var server = await TestServer.StartAsync(("DataDir", scratch.Folder));
        using var admin = new AdminClient(server.Url, (string)Expected["key"]!);
        using var visitor = new Visitor(server.Url);

        foreach (var (calculator, request) in Expected["requests"]!.AsObject())
        {
            var response = await admin.PostAsJsonAsync($"calculators/{calculator}/predictions", request);
            AssertSame(calculator, await ClinicServer.JsonOf(response, 200), StoredTolerance);
        }

        await visitor.SignInAsync("fixture", (string)Expected["password"]!);
        Assert.True(await visitor.IsAdminAsync());

        var corrected = await server.Get<VersionStore>().InfoAsync("pbc", 2);
        Assert.Equal(VersionState.Live, corrected.State);
        Assert.Equal(1, corrected.Corrects);
        Assert.Equal("Corrected title", corrected.Title);

        var cohort = Assert.Single(await server.Get<CohortStore>().ListAsync());
        Assert.Contains("Unfinished title", await server.Get<CohortStore>().FindFormAsync(cohort.Id, "calculator"));

        var finishedFit = await admin.GetJsonAsync("fits/" + Expected["finishedFit"]);
        Assert.Equal(312, (int?)finishedFit["report"]!["cohort"]!["used"]);
        Assert.Equal(3, (int?)(await admin.FinishedAsync("fits/" + Expected["queuedFit"]))["version"]);
    }

    private static void AssertSame(string calculator, JsonNode answer, double tolerance)
    {
        var expected = Expected["answers"]![calculator];
        Assert.Empty(ReferenceCaseTests.Differences(expected, answer["models"], tolerance, absolute: 1e-12));
    }

    private async Task<JsonNode> PredictAsync(string calculator)
    {
        var request = scratch.Write("request.json", Expected["requests"]!["pbc"]!.ToJsonString());
        return (await Cli.RunAsync("predict", "--calculator", calculator, "--request", request, "--json")).Json;
    }
}
