using MathNet.Numerics.Statistics;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Simulation;

public sealed record SimulationReport(int Repeats, int Seed, SimulationRow[] Rows, IReadOnlyList<Notice> Notices);

/// <summary><c>RelativeSe</c> is the root mean square of the standard errors over the standard deviation of the estimates.</summary>
public sealed record SimulationRow(
    string Scenario,
    string Quantity,
    double? Truth,
    double? Bias,
    double? Rmse,
    double? RelativeSe,
    double Coverage,
    PaperFigures? Paper
);

/// <summary>Repeats scenarios side by side. Each repeat has a random stream of its own, so the threads change nothing.</summary>
internal static class Simulator
{
    public const int FewestRepeats = 2;
    public const int MostRepeats = 100_000;

    public static SimulationReport Run(IReadOnlyList<Scenario> scenarios, int repeats, int seed, FitContext context)
    {
        var (rows, notices, quiet) = (new List<SimulationRow>(), new List<Notice>(), context with { Progress = null });
        foreach (var (index, scenario) in scenarios.Index())
        {
            context.Report((double)index / scenarios.Count, scenario.Name);
            var results = Cores.Map(repeats, repeat => Try(scenario, new(seed, ((long)index << 32) + repeat), quiet));
            Attempt[][] answered = [.. results.Select(result => result.Attempts).OfType<Attempt[]>()];
            if (Array.Find(results, result => result.Refusal is not null).Refusal is { } first)
            {
                notices.Add(
                    new(
                        Notice.RepeatsRefused,
                        $"{scenario.Name}: {repeats - answered.Length} of {repeats:N0} cohorts were refused, and are left out. The first: {first}"
                    )
                );
            }

            if (answered.Length >= FewestRepeats)
            {
                rows.AddRange(
                    scenario.Estimands.Select(
                        (estimand, own) =>
                            Summarise(scenario, estimand, Array.ConvertAll(answered, attempts => attempts[own]))
                    )
                );
            }
        }

        context.Report(1, "Done");
        return new(repeats, seed, [.. rows], notices);
    }

    private static (Attempt[]? Attempts, string? Refusal) Try(
        Scenario scenario,
        SeededRandom random,
        FitContext context
    )
    {
        context.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return ([.. scenario.Repeat(random, context)], null);
        }
        catch (RefusalException refusal)
        {
            return (null, refusal.Message);
        }
    }

    private static SimulationRow Summarise(Scenario scenario, Estimand estimand, Attempt[] attempts)
    {
        var coverage = attempts.Average(attempt => attempt.Covered ? 1.0 : 0);
        if (estimand.Truth is not { } truth)
        {
            return new(scenario.Name, estimand.Name, null, null, null, null, coverage, estimand.Paper);
        }

        var errors = Array.ConvertAll(attempts, attempt => attempt.Estimate - truth);
        return new(
            scenario.Name,
            estimand.Name,
            truth,
            errors.Average(),
            errors.RootMeanSquare(),
            attempts.Select(attempt => attempt.Se).RootMeanSquare() / errors.StandardDeviation(),
            coverage,
            estimand.Paper
        );
    }
}
