using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using PredictionWeb.Inference;

namespace PredictionWeb.Tests.Commands;

public sealed class LimitTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, string> RecipesPastALimit =>
        new()
        {
            {
                "MaxHorizons",
                $$"""{"models": [{"name": "m", "method": "dynamicRmtl", "horizons": {{Years(201)}} }]}"""
            },
            { "MaxLandmarks", $$"""{"models": [{"name": "m", "method": "landmark", "landmarks": {{Years(201)}} }]}""" },
            {
                "MaxBins",
                """{"models": [{"name": "m", "method": "twoTimeScales", "timeAxis": {"to": 501, "step": 1}}]}"""
            },
            {
                "MaxSegments",
                """{"models": [{"name": "m", "method": "twoTimeScales", "ageAxis": {"segments": 31}}]}"""
            },
            { "MaxBootstrap", """{"models": [{"name": "m", "method": "twoTimeScales", "bootstrap": 2001}]}""" },
            {
                "MaxModels",
                $$"""{"models": [{{string.Join(',', Enumerable.Range(0, 21).Select(name => $$"""{"name": "{{name}}", "method": "landmark"}"""))}}]}"""
            },
            { "MaxTimes", $$"""{"validation": {"times": {{Years(1001)}} } }""" },
        };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(RecipesPastALimit))]
    public async Task A_recipe_past_a_limit_is_refused_before_the_cohort_is_opened(string setting, string part)
    {
        var (recipe, (key, value)) = (JsonNode.Parse(SmallStudy.Recipe)!, JsonNode.Parse(part)!.AsObject().Single());
        recipe[key] = value!.DeepClone();

        var run = await Cli.RunAsync(
            "fit",
            "--data",
            scratch.PathOf("absent.csv"),
            "--recipe",
            scratch.Write("recipe.json", recipe.ToJsonString()),
            "--out",
            scratch.PathOf("out.json")
        );

        run.AssertRefuses("PREDICTIONWEB_Limits__" + setting);
    }

    [Fact]
    public async Task Too_many_times_are_refused_for_one_patient_and_for_a_table()
    {
        string[] times = ["--times", .. Enumerable.Range(1, 1001).Select(step => $"{step / 100.0}")];
        string[] predict = ["predict", "--calculator", "rotterdam-breast"];

        (
            await Cli.RunAsync([
                .. predict,
                "--request",
                scratch.Write("request.json", Api.ClinicServer.Request),
                .. times,
            ])
        ).AssertRefuses("1001", "MaxTimes");
        (
            await Cli.RunAsync([
                .. predict,
                "--patients",
                scratch.Write("patients.csv", Api.ClinicServer.Table),
                .. times,
            ])
        ).AssertRefuses("1001", "MaxTimes");
    }

    [Fact]
    public void Limits_can_be_set_and_a_wrong_setting_is_refused()
    {
        static Limits With(string key, string value) =>
            Limits.From(new ConfigurationBuilder().AddInMemoryCollection([new("Limits:" + key, value)]).Build());

        Assert.Equal(new(MaxBytes: 5_000_000_000), With("MaxBytes", "5000000000").Import);
        Assert.Equal(new() { MaxBootstrap = 5000 }, With("maxbootstrap", "5000").Fit);
        Assert.Equal(60, With("RequestsPerMinute", "60").RequestsPerMinute);
        Assert.Contains("Did you mean 'MaxRows'?", Assert.Throws<RefusalException>(() => With("MaxRow", "9")).Message);
        Assert.Contains("whole number", Assert.Throws<RefusalException>(() => With("MaxRows", "8.000")).Message);
    }

    private static string Years(int count) =>
        $"[{string.Join(',', Enumerable.Range(1, count).Select(step => step / 100.0))}]";
}
