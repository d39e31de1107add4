using MathNet.Numerics.Statistics;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>
/// Repeats scenarios in parallel. Each repeat has a random stream of its own, so the threads change nothing.
/// </summary>
internal static class Simulator
{
    public const int FewestRepeats = 2;
    public const int MostRepeats = 100_000;

    public static SimulationReport Run(IReadOnlyList<Scenario> scenarios, int repeats, int seed, FitContext context)
    {
        var rows = new List<SimulationRow>();
        var notices = new List<Notice>();
        var withoutProgress = context with { Progress = null };
        foreach (var (index, scenario) in scenarios.Index())
        {
            context.Report((double)index / scenarios.Count, scenario.Name);
            var firstStream = (long)index << 32;
            var results = Cores.Map(repeats, repeat => Try(scenario, new(seed, firstStream + repeat), withoutProgress));
            Attempt[][] answered = [.. results.Select(result => result.Attempts).OfType<Attempt[]>()];
            string[] refusals = [.. results.Select(result => result.Refusal).OfType<string>()];
            if (refusals.Length > 0)
            {
                var message =
                    $"{scenario.Name}: {refusals.Length} of {repeats:N0} cohorts were refused, and are left out. "
                    + $"The first: {refusals[0]}";
                notices.Add(new(Notice.RepeatsRefused, message));
            }

            if (answered.Length < FewestRepeats)
            {
                continue;
            }

            foreach (var (position, estimand) in scenario.Estimands.Index())
            {
                rows.Add(Summarise(scenario, estimand, Array.ConvertAll(answered, attempts => attempts[position])));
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
