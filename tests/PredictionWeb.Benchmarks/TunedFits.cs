using System.Text.Json.Nodes;
using PredictionWeb.Commands;
using PredictionWeb.Fitting;

namespace PredictionWeb.Benchmarks;

/// <summary>What automatic tuning costs: beside the plain fit, at more patients, and beside an expert's model in mgcv.</summary>
internal static class TunedFits
{
    private const int Repeats = 3;
    private const int RepeatsInProcess = 9;
    private const int Growth = 5;
    private const int PatientsForExpert = 20_000;

    public static async Task RunAsync(Registry registry)
    {
        var recipe = Registry.RecipeWith("tuned", Tune);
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

    private static async Task CompareWithExpertAsync(string fourModels)
    {
        var data = await new Registry(PatientsForExpert).TiedAsync();
        var splineByCause = Registry.RecipeWith("tuned-spline", keys =>
        {
            Tune(keys);
            var spline = keys["models"]![2]!.DeepClone();
            spline["byCause"] = true;
            keys["models"] = new JsonArray(spline);
        });
        var expert = await Peer.RunAsync("expert", data);

        Console.WriteLine($"\n| On {PatientsForExpert:N0} patients | Time | Times faster |\n| --- | --- | --- |");
        Console.WriteLine($"| mgcv's model for both causes | {expert.Cost} | |");
        PrintFit("The tuned spline model for both causes", data, splineByCause, expert);
        PrintFit("All four tuned models", data, fourModels, expert);
    }

    private static void PrintFit(string title, string data, string recipePath, Run expert)
    {
        var recipe = InputFiles.Recipe(recipePath);
        var table = InProcess.TableOf(data, recipe);
        var seconds = InProcess.MedianSeconds(
            () => CalculatorFitter.Fit(table, recipe, "tuned", FitContext.Default),
            RepeatsInProcess
        );
        Console.WriteLine($"| {title} | {seconds:0.00} s | {expert.Seconds / seconds:0} |");
    }

    private static void Tune(JsonObject recipe)
    {
        recipe["tuning"] = "automatic";
        recipe["incompleteRows"] = "impute";
    }
}
