using System.CommandLine;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;

namespace PredictionWeb.Commands;

/// <summary><c>simulate</c>: measures a method's bias and coverage on simulated cohorts.</summary>
internal sealed class SimulateCommand(Terminal terminal)
{
    private readonly Argument<string> design = new("design")
    {
        Description =
            "Yu's scenarios for RMTL regression, Shen's for the treatment effect, or those for dynamic survival.",
    };
    private readonly Option<int?> repeats = new("--repeats")
    {
        Description = $"The number of cohorts to simulate for each scenario. By default {DefaultRepeats()}.",
        HelpName = "N",
    };
    private readonly Option<int> seed = new("--seed")
    {
        Description = "The same seed gives the same results.",
        HelpName = "N",
        DefaultValueFactory = _ => SeededRandom.DefaultSeed,
    };
    private readonly Option<bool> json = Flags.Json();

    public Command Create()
    {
        var command = CommandDefinition.Of(
            "simulate",
            "Check a method's bias and coverage on simulated cohorts whose true values are known.",
            [repeats, seed, json],
            Run
        );
        command.Add(design.AcceptOnlyFromAmong([.. MethodList.Simulations.Keys]));
        return command;
    }

    private static string DefaultRepeats() =>
        Prose.List(MethodList.Simulations.Select(simulation => $"{simulation.Value.Repeats} for {simulation.Key}"));

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var simulation = MethodList.Simulations[parsed.GetRequiredValue(design)];
        var count = parsed.GetValue(repeats) ?? simulation.Repeats;
        if (count is < Simulator.FewestRepeats or > Simulator.MostRepeats)
        {
            throw new RefusalException(
                $"--repeats must be {Simulator.FewestRepeats} to {Simulator.MostRepeats}, not {count}.",
                "repeats"
            );
        }

        var context = terminal.Context(Limits.FromEnvironment(), cancellation);
        var report = Simulator.Run(simulation.Scenarios(), count, parsed.GetValue(seed), context);
        if (parsed.GetValue(json))
        {
            terminal.Json(report);
            return;
        }

        SimulationPrinter.Print(report, terminal);
    }
}
