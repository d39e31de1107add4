using System.Net;
using System.Text.Json.Nodes;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Admin;

public class EffectRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    private static readonly string RecipeFile = Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json");

    private AdminClient Admin => server.Admin;

    [Fact]
    public async Task A_study_gives_the_commands_result_and_keeps_it_after_the_cohort_is_deleted()
    {
        using var scratch = new Scratch();
        var cohort = await Admin.UploadAsync(AdminClient.Rotterdam);
        var path = await StartAsync(cohort, Recipe());
        await Admin.FinishedAsync(path);
        Assert.Equal(HttpStatusCode.NoContent, (await Admin.DeleteAsync("cohorts/" + cohort)).StatusCode);

        var command = await Cli.RunAsync(
            "effect",
            "--data",
            AdminClient.Rotterdam,
            "--recipe",
            RecipeFile,
            "--json",
            "--out",
            scratch.PathOf("effect.csv")
        );
        Assert.Equal(command.Json.ToJsonString(), (await Admin.GetJsonAsync(path))["report"]!.ToJsonString());
        Assert.Equal(
            File.ReadAllBytes(scratch.PathOf("effect.csv")),
            await Admin.GetByteArrayAsync(path + "/files/estimates.csv")
        );
        Assert.Contains((await Admin.GetJsonAsync("audit")).AsArray(), entry =>
            $"{entry!["action"]} {entry["subject"]}".Contains("exported estimates.csv of treatment study")
        );
        Assert.Contains("Difference in time lost", await Admin.GetStringAsync(path + "/files/difference.svg"));
        Assert.Equal("PNG"u8.ToArray(), (await Admin.GetByteArrayAsync(path + "/files/balance.png"))[1..4]);
        Assert.Contains(
            "'overlap.svg'",
            (string?)(await ClinicServer.JsonOf(await Admin.GetAsync(path + "/files/other.svg"), 404))["detail"]
        );
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await server.Server.Client.GetAsync($"/api/v1/{path}/files/estimates.csv")).StatusCode
        );
    }

    [Fact]
    public async Task A_study_that_the_cohort_cannot_answer_fails_with_the_reason_and_has_no_files()
    {
        var recipe = Recipe();
        recipe["effect"]!["times"] = new JsonArray(30);
        var path = await StartAsync(server.Cohort, recipe);
        var job = await Admin.FinishedAsync(path);
        Assert.Equal("failed", (string?)job["state"]);
        Assert.Contains("no patient with 'hormone_therapy' = 'yes' was followed beyond 17.1", (string?)job["error"]);
        Assert.Equal(HttpStatusCode.Conflict, (await Admin.GetAsync(path + "/files/estimates.csv")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Admin.GetAsync("effects/none/files/estimates.csv")).StatusCode);
    }

    [Fact]
    public async Task A_recipe_without_a_sound_study_is_refused_at_once_by_field()
    {
        var recipe = Recipe();
        recipe["effect"]!["treatment"] = "surgery";
        Assert.Equal(
            "recipe.effect.treatment",
            (string?)(await Admin.PostJsonAsync("effects", new { cohort = server.Cohort, recipe }, 400))["field"]
        );
        recipe.AsObject().Remove("effect");
        Assert.Equal(
            "recipe.effect",
            (string?)(await Admin.PostJsonAsync("effects", new { cohort = server.Cohort, recipe }, 400))["field"]
        );
    }

    private static JsonNode Recipe() => JsonNode.Parse(File.ReadAllText(RecipeFile))!;

    private async Task<string> StartAsync(string cohort, JsonNode recipe) =>
        "effects/" + (await Admin.PostJsonAsync("effects", new { cohort, recipe }, 202))["id"];
}
