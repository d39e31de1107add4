using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Admin;

public class AccuracyRouteTests(AdminServer fixture) : IClassFixture<AdminServer>
{
    private static readonly string Gbsg = Repository.PathOf("samples/gbsg.csv");

    private static readonly JsonNode Recurrence = JsonNode.Parse(
        """
        {
          "outcome": {
            "time": { "columns": ["recurrence_free_days"], "unit": "days" },
            "causes": [{ "name": "death", "when": { "recurrence_or_death": ["yes"] } }], "censored": { "recurrence_or_death": ["no"] }
          }
        }
        """
    )!;

    private AdminClient Admin => fixture.Admin;

    [Fact]
    public async Task A_validation_gives_the_commands_figures()
    {
        var job = await RunAsync(
            "validations",
            new
            {
                cohort = await Admin.UploadAsync(Gbsg),
                calculator = "rotterdam-breast",
                times = new[] { 2, 5 },
                attach = false,
            }
        );
        var command = await Cli.RunAsync(
            "validate",
            "--calculator",
            "rotterdam-breast",
            "--data",
            Gbsg,
            "--times",
            "2",
            "5",
            "--json"
        );
        Assert.True(JsonNode.DeepEquals(command.Json, job["report"]));
        Assert.Equal((1, null), ((int)job["sourceVersion"]!, (int?)job["version"]));
    }

    [Fact]
    public async Task A_result_attaches_to_its_version_alone_outlives_its_cohort_and_can_be_withdrawn()
    {
        var cohort = await Admin.UploadAsync(Gbsg);
        var first = await Admin.FitAsync(fixture.Cohort, "attached");
        var second = await Admin.FitAsync(fixture.Cohort, "attached");
        await Admin.PublishAsync("attached", first);
        var file = await Admin.GetStringAsync($"calculators/attached/versions/{first}");
        var job = await RunAsync(
            "validations",
            new
            {
                cohort,
                calculator = "attached",
                recipe = Recurrence,
                label = "The <i>German</i> trial",
            }
        );
        await RunAsync(
            "validations",
            new
            {
                cohort,
                calculator = "attached",
                recipe = Recurrence,
                label = "A trial run",
                attach = false,
            }
        );
        await RunAsync(
            "validations",
            new
            {
                cohort,
                calculator = "attached",
                version = second,
                recipe = Recurrence,
                label = "Of the draft",
            }
        );
        await Admin.DeleteAsync($"cohorts/{cohort}");

        Task<string> AboutAsync() => fixture.Server.Client.GetStringAsync("/calculators/attached/about");
        Assert.Contains("The &lt;i&gt;German&lt;/i&gt; trial", await AboutAsync());
        Assert.DoesNotMatch("A trial run|Of the draft", await AboutAsync());
        Assert.Equal(
            "Of the draft",
            (string?)
                Assert.Single(
                    (await Admin.GetJsonAsync($"calculators/attached/versions/{second}/validations")).AsArray()
                )!["label"]
        );
        Assert.Equal(file, await Admin.GetStringAsync($"calculators/attached/versions/{first}"));

        Assert.Equal(204, (int)(await Admin.DeleteAsync($"validations/{job["id"]}")).StatusCode);
        Assert.Contains("has not been tried on another cohort", await AboutAsync());
        Assert.Contains("withdrew", (await Admin.GetJsonAsync("audit")).ToString());
        await ClinicServer.AssertProblemAsync(
            await Admin.DeleteAsync($"validations/{job["id"]}"),
            404,
            "id",
            "has a result"
        );
    }

    [Fact]
    public async Task A_recalibration_is_a_draft_that_the_clinic_sees_only_once_published()
    {
        await Admin.PublishAsync("moved", await Admin.FitAsync(fixture.Cohort, "moved"));
        async Task<double> SurvivalAsync() =>
            (double)
                (
                    await ClinicServer.JsonOf(
                        await fixture.Server.Client.PostAsJsonAsync(
                            "/api/v1/calculators/moved/predictions",
                            new { patient = new { age = 50, size = "20-50" }, times = new[] { 5 } }
                        ),
                        200
                    )
                )["models"]!["survival"]!["curves"]!["survival"]!["estimate"]![0]!;
        var before = await SurvivalAsync();
        var job = await RunAsync(
            "recalibrations",
            new
            {
                cohort = await Admin.UploadAsync(Gbsg),
                calculator = "moved",
                recipe = Recurrence,
            }
        );
        Assert.Equal((1, 2), ((int)job["sourceVersion"]!, (int)job["version"]!));
        Assert.Equal(before, await SurvivalAsync());

        // Half of the German patients had the event by 5 years, and a quarter of Rotterdam's.
        await Admin.PublishAsync("moved", 2);
        Assert.InRange(before - await SurvivalAsync(), 0.15, 0.35);
    }

    [Theory]
    [InlineData("validations")]
    [InlineData("recalibrations")]
    public async Task What_cannot_be_done_is_refused_by_name(string route)
    {
        var cohort = fixture.Cohort;
        await ClinicServer.AssertProblemAsync(
            await Admin.PostAsJsonAsync(route, new { cohort, calculator = "nothing" }),
            400,
            "calculator",
            "is published"
        );
        await ClinicServer.AssertProblemAsync(
            await Admin.PostAsJsonAsync(
                route,
                new
                {
                    cohort,
                    calculator = "esophageal",
                    version = 9,
                }
            ),
            400,
            "version",
            "no version 9"
        );
        await ClinicServer.AssertProblemAsync(
            await Admin.PostAsJsonAsync(route, new { cohort, calculator = "esophageal" }),
            400,
            "recipe",
            "comes from a paper"
        );
        Assert.Equal(
            401,
            (int)
                (
                    await fixture.Server.Client.PostAsJsonAsync(
                        "/api/v1/" + route,
                        new { cohort, calculator = "rotterdam-breast" }
                    )
                ).StatusCode
        );

        var job = await RunAsync(
            route,
            new
            {
                cohort,
                calculator = "esophageal",
                recipe = Recurrence,
            },
            "failed"
        );
        Assert.Contains("no column 't_stage'", (string?)job["error"]);
    }

    private async Task<JsonNode> RunAsync(string route, object request, string state = "succeeded")
    {
        var job = await Admin.FinishedAsync($"{route}/{(await Admin.PostJsonAsync(route, request, 202))["id"]}");
        Assert.True((string?)job["state"] == state, job.ToString());
        return job;
    }
}
