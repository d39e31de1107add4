using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Tests.Api;
using static PredictionWeb.Tests.AdminClient;
using static PredictionWeb.Tests.Api.ClinicServer;

namespace PredictionWeb.Tests.Admin;

public class AdminRouteTests(AdminServer fixture) : IClassFixture<AdminServer>
{
    private static readonly string OtherRecipe = QuickRecipe.Replace("\"df\": 2", "\"df\": 1");

    private AdminClient Admin => fixture.Admin;

    private HttpClient Clinic => fixture.Server.Client;

    [Fact]
    public async Task A_fit_is_published_superseded_rolled_back_and_retired()
    {
        await Admin.PublishAsync("cycle", await Admin.FitAsync(fixture.Cohort, "Cycle"));
        var first = await Clinic.PredictAsync("cycle");
        var file = await Admin.GetStringAsync("calculators/cycle/versions/1");
        await Admin.PublishAsync("cycle", await Admin.FitAsync(fixture.Cohort, "cycle", OtherRecipe));
        var second = await Clinic.PredictAsync("cycle");

        Assert.Equal((1, 2), (first.Version, second.Version));
        Assert.NotEqual(first.Survival, second.Survival);
        Assert.Equal(first, await Clinic.PredictAsync("cycle", "?version=1"));

        await Admin.PublishAsync("cycle", 1);
        Assert.Equal(first, await Clinic.PredictAsync("cycle"));
        await AssertProblemAsync(
            await Admin.DeleteAsync("calculators/cycle/versions/2"),
            400,
            "version",
            "kept for good"
        );

        (await Admin.PostAsync("calculators/cycle/retire", null)).EnsureSuccessStatusCode();
        Assert.Equal(HttpStatusCode.NotFound, (await Clinic.AskAsync("cycle")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Clinic.AskAsync("cycle", "?version=2")).StatusCode);
        Assert.Equal(file, await Admin.GetStringAsync("calculators/cycle/versions/1"));

        var trail = (await Admin.GetJsonAsync("audit"))
            .AsArray()
            .Where(entry => ((string)entry!["subject"]!).StartsWith("cycle ", StringComparison.Ordinal))
            .Reverse()
            .ToList();
        Assert.Equal(
            ["fitted", "published", "exported", "fitted", "published", "rolled back to", "retired", "exported"],
            trail.Select(entry => (string?)entry!["action"])
        );
        Assert.All(trail, entry => Assert.StartsWith("key tests-", (string?)entry!["actor"]));
    }

    [Fact]
    public async Task No_draft_is_visible_to_the_clinic()
    {
        var recipe = QuickRecipe.Replace("Local breast cancer", "Unreviewed");
        await Admin.FitAsync(fixture.Cohort, "hidden", recipe);
        Assert.Equal(2, await Admin.FitAsync(fixture.Cohort, "thai-breast", recipe));
        await fixture.Server.Get<CalculatorCatalog>().RefreshAsync();

        foreach (var client in new[] { Clinic, Admin })
        {
            foreach (
                var path in new[]
                {
                    "/",
                    "/api/v1/calculators",
                    "/api/v1/calculators/thai-breast",
                    "/calculators/thai-breast?version=2",
                    "/calculators/thai-breast/about",
                }
            )
            {
                Assert.DoesNotContain("Unreviewed", await client.GetStringAsync(path));
            }

            foreach (
                var path in new[]
                {
                    "/calculators/hidden",
                    "/calculators/hidden/about",
                    "/calculators/hidden/batch",
                    "/api/v1/calculators/hidden",
                    "/api/v1/calculators/hidden?version=1",
                    "/api/v1/calculators/thai-breast?version=2",
                }
            )
            {
                Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync(path)).StatusCode);
            }

            Assert.DoesNotContain(
                "Unreviewed",
                await (await client.GetAsync("/calculators/thai-breast/about?version=2")).Content.ReadAsStringAsync()
            );
            Assert.Equal(HttpStatusCode.NotFound, (await client.AskAsync("hidden", "?version=1")).StatusCode);
            Assert.Equal(HttpStatusCode.NotFound, (await client.AskAsync("thai-breast", "?version=2")).StatusCode);
            Assert.Equal(
                HttpStatusCode.NotFound,
                (
                    await client.PostAsync(
                        "/api/v1/calculators/thai-breast/batch?version=2&times=5",
                        new StringContent("age,size\n60,>50")
                    )
                ).StatusCode
            );
        }
    }

    [Fact]
    public async Task A_failed_fit_says_why_and_leaves_the_live_version()
    {
        await Admin.PublishAsync("steady", await Admin.FitAsync(fixture.Cohort, "steady"));
        var before = await Clinic.PredictAsync("steady");

        var failed = await Admin.FinishedAsync(
            await Admin.StartFitAsync(fixture.Cohort, "steady", QuickRecipe.Replace("\"age\"", "\"agee\""))
        );

        Assert.Equal("failed", (string?)failed["state"]);
        Assert.Contains("no column 'agee'. Did you mean 'age'?", (string?)failed["error"]);
        Assert.Single((await Admin.GetJsonAsync("calculators/steady/versions")).AsArray());
        Assert.Equal(before, await Clinic.PredictAsync("steady"));
    }

    [Fact]
    public async Task A_running_fit_can_be_cancelled_and_the_next_one_runs()
    {
        var path = await Admin.StartFitAsync(fixture.Cohort, "halted", EndlessRecipe);
        await Eventually.GetAsync(
            () => Admin.GetJsonAsync(path),
            job => (double)job["progress"]! > 0 || job["error"] is not null
        );

        Assert.Equal("cancelled", (string?)(await Admin.PostJsonAsync(path + "/cancel"))["state"]);
        Assert.Equal(1, await Admin.FitAsync(fixture.Cohort, "halted"));
        Assert.Equal("cancelled", (string?)(await Admin.GetJsonAsync(path))["state"]);
    }

    [Fact]
    public async Task A_refit_reuses_the_recipe_but_not_the_words_about_the_earlier_cohort()
    {
        await Admin.FitAsync(
            fixture.Cohort,
            "again",
            QuickRecipe.Replace(
                "\"title\"",
                "\"about\": {\"cohort\": \"2,982 women\", \"origin\": \"surgery\"}, \"title\""
            )
        );
        using var scratch = new Scratch();
        var half = await Admin.UploadAsync(
            scratch.Write(
                "half.csv",
                string.Join('\n', File.ReadLines(AdminClient.Rotterdam).Where((_, line) => line % 2 == 0))
            )
        );

        var refit = await Admin.GetJsonAsync(
            $"calculators/again/versions/{await Admin.FitAsync(half, "again", recipe: null)}"
        );

        Assert.Equal(
            (1491, "surgery", null),
            ((int)refit["cohort"]!["used"]!, (string?)refit["about"]!["origin"], (string?)refit["about"]!["cohort"])
        );
        await AssertProblemAsync(
            await Admin.PostAsJsonAsync("fits", new { cohort = half, calculator = "esophageal" }),
            400,
            "recipe",
            "no recipe"
        );
    }

    [Fact]
    public async Task An_exported_file_is_imported_as_a_draft_with_the_same_answers()
    {
        await Admin.PublishAsync("ours", await Admin.FitAsync(fixture.Cohort, "ours"));
        var file = await Admin.GetStringAsync("calculators/ours/versions/1");
        Task<HttpResponseMessage> Import(string text) =>
            Admin.PostAsync("calculators/theirs/versions", new StringContent(text));

        Assert.Equal("draft", (string?)(await JsonOf(await Import(file), 201))["state"]);
        (await Admin.DeleteAsync("calculators/theirs/versions/1")).EnsureSuccessStatusCode();
        Assert.Equal(2, (int)(await JsonOf(await Import(file), 201))["version"]!);
        await Admin.PublishAsync("theirs", 2);

        Assert.Equal((await Clinic.PredictAsync("ours")).Survival, (await Clinic.PredictAsync("theirs")).Survival);
        await AssertProblemAsync(await Import(QuickRecipe), 400, "formatVersion", "not a calculator file");
        await JsonOf(await Import(file[..^200]), 400);
    }

    [Fact]
    public async Task A_deleted_cohort_is_in_no_file_and_its_calculator_works_on()
    {
        using var scratch = new Scratch();
        const string marker = "MRN-7f3a9c";
        var cohort = await Admin.UploadAsync(
            scratch.Write(
                "named.csv",
                string.Join(
                    '\n',
                    File.ReadLines(AdminClient.Rotterdam)
                        .Select((row, line) => row + (line == 0 ? ",mrn" : $",{marker}{line}"))
                )
            )
        );
        await Admin.PublishAsync("orphan", await Admin.FitAsync(cohort, "orphan"));
        var before = await Clinic.PredictAsync("orphan");
        async Task<bool> IsOnDisk()
        {
            // Closing a file would drop this process's SQLite locks on it, so another process reads it.
            using var grep = System.Diagnostics.Process.Start(
                "grep",
                ["-rq", marker, fixture.Server.Get<Settings>().DataDir]
            );
            await grep.WaitForExitAsync();
            return grep.ExitCode == 0;
        }

        Assert.True(await IsOnDisk());
        Assert.Equal(HttpStatusCode.NoContent, (await Admin.DeleteAsync("cohorts/" + cohort)).StatusCode);

        Assert.False(await IsOnDisk());
        Assert.Equal(before, await Clinic.PredictAsync("orphan"));
        await AssertProblemAsync(await Admin.GetAsync("cohorts/" + cohort), 404, "id", "no cohort");
        await AssertProblemAsync(
            await Admin.PostAsJsonAsync("fits", new { cohort, calculator = "orphan" }),
            400,
            "cohort",
            "upload the file again"
        );
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("time,status\n", "no patients")]
    [InlineData("time,status\n1,dead\n2,alive\n3,dead,extra\n4,alive\n", "4")]
    public async Task A_file_that_cannot_be_read_is_refused_and_not_stored(string text, string words)
    {
        await AssertProblemAsync(
            await Admin.PostAsync("cohorts?name=unreadable", new StringContent(text)),
            400,
            "body",
            words
        );
        Assert.DoesNotContain("unreadable", await Admin.GetStringAsync("cohorts"));
    }

    [Fact]
    public async Task Bad_requests_are_refused_by_field()
    {
        Task<HttpResponseMessage> Fit(string calculator, string recipe) =>
            Admin.PostAsJsonAsync(
                "fits",
                new
                {
                    cohort = fixture.Cohort,
                    calculator,
                    recipe = JsonNode.Parse(recipe),
                }
            );
        using var large = new HttpRequestMessage(HttpMethod.Post, "cohorts")
        {
            Content = new ByteArrayContent(new byte[400_001]),
            Headers = { ExpectContinue = true },
        };

        await AssertProblemAsync(await Admin.SendAsync(large), 413, "body", "MaxBytes");
        await AssertProblemAsync(
            await Admin.PostAsync("cohorts", new MultipartFormDataContent()),
            415,
            "Content-Type",
            "--data-binary"
        );
        await AssertProblemAsync(await Fit("a b", QuickRecipe), 400, "calculator", "letters, digits and hyphens");
        await AssertProblemAsync(
            await Fit("a", QuickRecipe.Replace("\"df\": 2", "\"df\": 99")),
            400,
            "recipe.models[0].df",
            "must be 1 to"
        );
        await AssertProblemAsync(
            await Fit("a", QuickRecipe.Replace("\"df\"", "\"dff\"")),
            400,
            "recipe.models[0].dff",
            "dff"
        );
        await AssertProblemAsync(await Admin.GetAsync("fits/none"), 404, "id", "no fit");
        await AssertProblemAsync(
            await Admin.PostAsync("calculators/esophageal/versions/9/publish", null),
            404,
            "version",
            "no version 9"
        );
        await AssertProblemAsync(await Admin.PostAsync("calculators/none/retire", null), 404, "name", "no calculator");
    }

    [Fact]
    public async Task The_schemas_accept_what_the_routes_read_and_write()
    {
        var document = JsonNode.Parse(await Clinic.GetStringAsync("/swagger/v1/swagger.json"))!;
        var request = JsonNode.Parse(
            $$"""{"cohort": "c", "calculator": "n", "recipe": {{File.ReadAllText(Repository.PathOf("samples/rotterdam.recipe.json"))}}}"""
        )!;
        Assert.Empty(
            await OpenApiTests.FaultsAsync(
                document,
                document["paths"]!["/api/v1/fits"]!["post"]!["requestBody"]!["content"]![0]!,
                request
            )
        );
        foreach (var path in new[] { "cohorts", "fits", "versions", "audit" })
        {
            Assert.Empty(
                await OpenApiTests.FaultsAsync(
                    document,
                    document["paths"]!["/api/v1/" + path]!["get"]!["responses"]!["200"]!["content"]![0]!,
                    await Admin.GetJsonAsync(path)
                )
            );
        }
    }
}
