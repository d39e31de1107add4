using System.Globalization;
using System.Xml.Linq;
using PredictionWeb.Fitting.Methods;

namespace PredictionWeb.Tests.Commands;

public class EffectCommandTests
{
    private static readonly string[] Sample =
    [
        "effect",
        "--data",
        Repository.PathOf("samples/rotterdam.csv"),
        "--recipe",
        Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json"),
    ];

    [Fact]
    public async Task The_sample_study_opens_with_its_answer_and_writes_its_figures_and_estimates()
    {
        using var scratch = new Scratch();
        var run = await Cli.RunAsync([
            .. Sample,
            "--charts",
            scratch.PathOf("charts"),
            "--out",
            scratch.PathOf("effect.csv"),
        ]);
        var lines = run.Out.Split('\n');
        Assert.Equal(
            "In the 10 years after surgery, women with hormone therapy lost on average 8.7 months less to death from breast cancer "
                + "than comparable women without it (95% interval: 3.9 to 13.5 months).",
            lines[0].TrimEnd()
        );
        Assert.Contains("no unmeasured confounding", lines[1]);
        Assert.Contains("-0.72 (-1.13 to -0.32)", run.Out);
        Assert.Contains("stands in for death from breast cancer", run.Out);

        string[] figures =
        [
            "balance-of-the-confounders",
            "cumulative-incidence",
            "difference-in-time-lost",
            "overlap-of-the-arms",
        ];
        Assert.Equal(
            figures.SelectMany(name => new[] { name + ".png", name + ".svg" }),
            Directory.GetFiles(scratch.PathOf("charts")).Select(Path.GetFileName).Order()
        );
        Assert.Contains(
            "Difference in time lost",
            XDocument.Load(scratch.PathOf("charts/difference-in-time-lost.svg")).Root!.Value
        );

        var rows = File.ReadAllLines(scratch.PathOf("effect.csv"))
            .Select(line => line.Replace("\"", "").Split(','))
            .ToList();
        Assert.All(rows, row => Assert.Equal(9, row.Length));
        Assert.Equal(
            -0.7242916372,
            double.Parse(
                rows.Single(row => row is ["rmtl", "adjusted", "difference", "10", ..])[4],
                CultureInfo.InvariantCulture
            ),
            1e-7
        );
    }

    [Fact]
    public async Task A_recipe_without_a_study_is_refused() =>
        (await Cli.RunAsync([.. Sample[..^1], Repository.PathOf("samples/rotterdam.recipe.json")])).AssertRefuses(
            "no 'effect'"
        );

    [Fact]
    public async Task Simulate_writes_a_row_for_each_scenario_and_quantity()
    {
        var rows = (await Cli.RunAsync("simulate", "landmark", "--repeats", "3", "--seed", "7", "--json")).Json[
            "rows"
        ]!.AsArray();
        var scenarios = MethodList.Simulations["landmark"].Scenarios();
        Assert.Equal(scenarios.Sum(scenario => scenario.Estimands.Length), rows.Count);
        Assert.Equal(
            ["scenario", "quantity", "truth", "bias", "rmse", "relativeSe", "coverage"],
            rows[0]!.AsObject().Select(pair => pair.Key)
        );
        Assert.Contains(
            "3 repeats of each scenario, seed 1",
            (await Cli.RunAsync("simulate", "landmark", "--repeats", "3")).Out
        );
        (await Cli.RunAsync("simulate", "landmark", "--repeats", "1")).AssertRefuses("--repeats must be 2 to");
        (await Cli.RunAsync("simulate", "cox")).AssertRefuses("rmtl", "landmark");
    }
}
