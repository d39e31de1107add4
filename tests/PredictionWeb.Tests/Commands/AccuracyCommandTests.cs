using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Commands;

public class AccuracyCommandTests
{
    private const string GermanTrial = "686 women with positive nodes in a German trial (GBSG), 1984 to 1989";

    private static readonly string Gbsg = Repository.PathOf("samples/gbsg.csv");

    /// <summary>After a deliberate change, run the two commands under "Remaking rotterdam-breast" in docs/accuracy.md.</summary>
    [Fact]
    public async Task The_built_in_Rotterdam_calculator_is_what_its_recipe_and_the_German_trial_make()
    {
        using var scratch = new Scratch();
        var made = scratch.PathOf("rotterdam-breast.json");
        Assert.Equal(
            0,
            (
                await Cli.RunAsync(
                    "fit",
                    "--data",
                    Repository.PathOf("samples/rotterdam.csv"),
                    "--recipe",
                    Repository.PathOf("samples/rotterdam.recipe.json"),
                    "--out",
                    made
                )
            ).Status
        );
        Assert.Equal(
            0,
            (
                await Cli.RunAsync(
                    "validate",
                    "--calculator",
                    made,
                    "--data",
                    Gbsg,
                    "--label",
                    GermanTrial,
                    "--out",
                    made
                )
            ).Status
        );

        // Another processor sums in another order, and the search for the smoothing may then stop a little elsewhere.
        var shipped = JsonNode.Parse(
            File.ReadAllText(Repository.PathOf("src/PredictionWeb.Inference/Published/rotterdam-breast.json"))
        );
        var remade = JsonNode.Parse(File.ReadAllText(made));
        Assert.Empty(
            ReferenceCaseTests
                .Differences(shipped, remade, 1e-4, 1e-6)
                .Concat(ReferenceCaseTests.Differences(remade, shipped, 1e-4, 1e-6))
                .Take(10)
        );
        Assert.Contains(GermanTrial, File.ReadAllText(Repository.PathOf("docs/accuracy.md")));
    }

    [Fact]
    public async Task Validate_prints_its_tables_names_what_it_left_out_and_draws_its_figures()
    {
        using var scratch = new Scratch();
        var run = await Cli.RunAsync(
            "validate",
            "--calculator",
            "rotterdam-breast",
            "--data",
            Gbsg,
            "--times",
            "5",
            "--charts",
            scratch.Folder
        );
        Assert.All(["External validation", "0.721 (0.665 to 0.770)", "no column 'chemotherapy'"], words =>
            Assert.Contains(words, run.Out)
        );
        Assert.All(["calibration", "decision-curve"], words =>
            Assert.Contains(Directory.GetFiles(scratch.Folder), path => path.Contains(words, StringComparison.Ordinal))
        );
        (
            await Cli.RunAsync("validate", "--calculator", "rotterdam-breast", "--data", Gbsg, "--times", "2,5")
        ).AssertRefuses("--times", "'2,5'");
        (await Cli.RunAsync("validate", "--calculator", "esophageal", "--data", Gbsg)).AssertRefuses(
            "recipe",
            "outcome"
        );
    }

    [Fact]
    public async Task Recalibrate_writes_a_next_version_that_suits_the_cohort_and_no_longer_calls_it_external()
    {
        using var scratch = new Scratch();
        var local = scratch.PathOf("local.json");
        Assert.Contains(
            "version 2",
            (await Cli.RunAsync("recalibrate", "--calculator", "rotterdam-breast", "--data", Gbsg, "--out", local)).Out
        );
        var report = (
            await Cli.RunAsync("validate", "--calculator", local, "--data", Gbsg, "--times", "1", "--json")
        ).Json;
        Assert.Equal("apparent", (string?)report["kind"]);

        // Before, the ratio at one year is 0.83.
        Assert.Equal(
            1,
            (double)report["models"]!["recurrenceFree"]!["survival"]!["observedOverExpected"]!["estimate"]![0]!,
            0.1
        );
    }
}
