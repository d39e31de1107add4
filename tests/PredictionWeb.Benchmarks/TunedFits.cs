using PredictionWeb.Commands;
using PredictionWeb.Fitting;

namespace PredictionWeb.Benchmarks;

/// <summary>What automatic tuning costs: beside the plain fit, at more patients, and beside an expert's model in mgcv.</summary>
internal static class TunedFits
{
    private const int Repeats = 3;
    private const int Growth = 5;
    private const int PatientsForExpert = 20_000;

    public static async Task RunAsync(Registry registry)
    {
        var recipe = Registry.RecipeWith("tuned", keys =>
        {
            keys["tuning"] = "automatic";
            keys["incompleteRows"] = "impute";
        });
        var large = new Registry(Growth * registry.Patients);
        var plain = await Run.OfFitAsync(Repeats, await registry.TiedAsync(), Registry.Recipe);
        var tuned = await Run.OfFitAsync(Repeats, await registry.TiedAsync(), recipe);
        var larger = await Run.OfFitAsync(1, await large.TiedAsync(), recipe);

        Console.WriteLine("| The `fit` command, four models | Patients | Time and memory |\n| --- | --- | --- |");
        Console.WriteLine($"| Plain | {registry.Patients:N0} | {plain.Cost} |");
        Console.WriteLine($"| Tuned | {registry.Patients:N0} | {tuned.Cost} |");
        Console.WriteLine($"| Tuned | {large.Patients:N0} | {larger.Cost} |");
        await CompareWithExpertAsync(recipe);
    }

    private static async Task CompareWithExpertAsync(string recipePath)
    {
        var data = await new Registry(PatientsForExpert).TiedAsync();
        var recipe = InputFiles.Recipe(recipePath);
        var table = InProcess.TableOf(data, recipe);
        var seconds = InProcess.MedianSeconds(
            () => CalculatorFitter.Fit(table, recipe, "tuned", FitContext.Default),
            Repeats
        );
        var command = await Run.OfFitAsync(Repeats, data, recipePath);
        var expert = await Peer.RunOnceAsync("expert", data);
        Console.WriteLine(
            $"\nOn {PatientsForExpert:N0} patients, mgcv's one model takes {expert.Cost}. The four tuned models take "
                + $"{seconds:0.00} s, which is {expert.Seconds / seconds:0} times faster. "
                + $"The whole command takes {command.Cost}."
        );
    }
}
