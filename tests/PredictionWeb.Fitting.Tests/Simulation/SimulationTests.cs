using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Simulation;

/// <summary>
/// Small seeded runs. Bounds on one row allow for the chance in so few repeats; those on the average are tight.
/// </summary>
public class SimulationTests
{
    [Fact]
    public void The_summary_of_known_attempts_is_worked_by_hand_and_refusals_are_counted()
    {
        var attempts = new Queue<Attempt?>([new(1, 1, false), null, new(2, 1, true), new(6, 5, true)]);
        Scenario scenario = new("made", [new("x", 2)], (_, _) =>
            [attempts.Dequeue() ?? throw new RefusalException("Too few.")]
        );
        var report = Cores.Using(1, () => Simulator.Run([scenario], 4, 1, FitContext.Default));
        var row = Assert.Single(report.Rows);
        Assert.Equal(
            [1, Math.Sqrt(17 / 3.0), 3 / Math.Sqrt(7), 2 / 3.0],
            [row.Bias!.Value, row.Rmse!.Value, row.RelativeSe!.Value, row.Coverage],
            (a, b) => Math.Abs(a - b) < 1e-12
        );
        Assert.Equal(
            "made: 1 of 4 cohorts were refused, and are left out. The first: Too few.",
            Assert.Single(report.Notices).Message
        );
    }

    [Fact]
    public void The_seed_decides_the_figures_and_the_threads_do_not()
    {
        SimulationRow[] Run(int threads, int seed) =>
            Cores.Using(threads, () => Simulator.Run(LandmarkScenarios.All()[..1], 8, seed, FitContext.Default)).Rows;
        Assert.Equal(Run(1, 1), Run(2, 1));
        Assert.NotEqual(Run(1, 1), Run(1, 2));
    }

    [Fact]
    public void Censoring_takes_the_share_asked_for()
    {
        var population = new Population([], ["death"], random => ([], (-Math.Log(random.NextDouble()), 1)));
        var limit = population.CensoringLimit(0.25);
        Assert.Equal(0.25, (1 - Math.Exp(-limit)) / limit, 0.002);
        Assert.Equal(
            0.25,
            population.Sample(new SeededRandom(1), 20_000, limit).Cause.Average(cause => 1 - cause),
            0.01
        );
    }

    [Fact]
    public void Rmtl_regression_has_the_truth_error_and_coverage_of_Yu()
    {
        var rows = Simulator.Run(RmtlScenarios.All()[..12], 300, 1, FitContext.Default).Rows;
        Assert.Equal(12 * 9, rows.Length);
        Assert.Equal(
            [0.368, 0.55, 0.937, -0.097, -0.15, -0.269, -0.074, -0.1, -0.146],
            rows[..9].Select(row => Math.Round(row.Truth!.Value, 3))
        );
        AssertCover(rows, 0.87);
        Assert.All(rows, row => Assert.InRange(row.Rmse!.Value / row.Paper!.Rmse, 0.8, 1.2));
    }

    [Fact]
    public void Weighting_removes_the_bias_of_Shen_and_the_band_covers()
    {
        var rows = Simulator
            .Run([.. EffectScenarios.All().Where((_, index) => index is 0 or 5 or 9)], 200, 1, FitContext.Default)
            .Rows.ToLookup(row => row.Quantity.Split('(')[0]);
        Assert.Equal(
            [19.2, 47.2, 104.2],
            rows["unadjusted"].Take(3).Select(row => 365 * row.Bias!.Value),
            (paper, simulated) => Math.Abs(simulated / paper - 1) < 0.06
        );
        AssertCover([.. rows["adjusted"]], 0.89);
        Assert.All(rows["adjusted"], row => Assert.InRange(row.Rmse!.Value / row.Paper!.Rmse, 0.8, 1.2));
        Assert.InRange(rows["band"].Average(row => row.Coverage), 0.9, 0.97);
    }

    [Fact]
    public void Dynamic_survival_intervals_cover() =>
        AssertCover(
            Simulator
                .Run([.. LandmarkScenarios.All()[..6].Where((_, index) => index % 2 == 0)], 300, 1, FitContext.Default)
                .Rows,
            0.89
        );

    [Fact]
    public void Dynamic_intervals_cover_with_entry_an_onset_causes_and_tuning()
    {
        var scenarios = LandmarkScenarios.All()[6..].Where(scenario => !scenario.Name.Contains("3000"));
        var rows = Simulator.Run([.. scenarios], 100, 1, FitContext.Default).Rows;
        var byScenario = rows.GroupBy(row => row.Scenario).Select(group => group.Average(row => row.Coverage)).ToList();
        Assert.Equal(4, byScenario.Count);
        Assert.All(byScenario, coverage => Assert.InRange(coverage, 0.9, 0.98));
    }

    internal static void AssertCover(SimulationRow[] rows, double least)
    {
        Assert.All(rows, row => Assert.InRange(row.Coverage, least, 1));
        Assert.InRange(rows.Average(row => row.Coverage), 0.925, 0.97);
        Assert.InRange(rows.Average(row => row.RelativeSe!.Value), 0.92, 1.08);
    }
}
