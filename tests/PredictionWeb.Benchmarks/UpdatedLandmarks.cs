using System.Text.Json.Nodes;
using PredictionWeb.Commands;
using PredictionWeb.Fitting;

namespace PredictionWeb.Benchmarks;

/// <summary>The landmark model with an onset, and with five visits a patient, beside coxph on the stacked data.</summary>
internal static class UpdatedLandmarks
{
    private const int Repeats = 5;
    private const int Visits = 5;
    private const double ShareWithRecurrence = 0.25;

    /// <summary>R fits this share of the patients, since its stack of all of them needs over 12 GB.</summary>
    private const int PeerDivisor = 10;

    private const string Recurrence = """
        {"name": "recurrence", "type": "category", "onset": {"time": {"columns": ["recurrence_month"], "unit": "months"}}}
        """;

    private const string Marker = """{"name": "marker", "type": "number", "updated": true}""";

    public static async Task RunAsync(Registry registry)
    {
        Console.WriteLine(
            "| Landmark model | Ours | `coxph`, on a tenth | Times faster than ten times that "
                + "| Command, 21 landmarks | Command, 81 landmarks | SE of age on the tenth, ours | R's |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        await CompareAsync("An onset", "onset", registry, WithOnsetAsync, Recurrence, _ => { });
        await CompareAsync("Five visits", "visits", registry, WithVisitsAsync, Marker, ReadVisits);
    }

    /// <summary>Each patient has five rows, at equal steps from time 0 to before the end of follow-up.</summary>
    public static Task<string> WithVisitsAsync(Registry registry) =>
        registry.ExtendedAsync("visits", "id,visit_month,marker", (patient, months, random) =>
            Enumerable.Range(0, Visits).Select(visit => $"{patient},{months * visit / Visits:0.#},{random.Next(100)}")
        );

    private static Task<string> WithOnsetAsync(Registry registry) =>
        registry.ExtendedAsync("onset", "recurrence_month", (_, months, random) =>
            [random.NextDouble() < ShareWithRecurrence ? $"{months * (0.1 + 0.8 * random.NextDouble()):0.00}" : ""]
        );

    private static void ReadVisits(JsonObject recipe)
    {
        recipe["patient"] = "id";
        recipe["visits"] = JsonNode.Parse("""{"columns": ["visit_month"], "unit": "months"}""");
    }

    private static async Task CompareAsync(
        string title,
        string peer,
        Registry registry,
        Func<Registry, Task<string>> write,
        string covariate,
        Action<JsonObject> addKeys
    )
    {
        var data = await write(registry);
        var tenth = await write(new(registry.Patients / PeerDivisor));
        var recipePath = RecipeWith(peer, covariate, addKeys, steps: 20);
        var recipe = InputFiles.Recipe(recipePath);
        var study = InProcess.StudyOf(data, recipe);
        var seconds = InProcess.MedianSeconds(
            () => CalculatorFitter.FitModel(study, recipe.Models[0], FitContext.Default),
            Repeats
        );
        var onTenth = CalculatorFitter.FitModel(InProcess.StudyOf(tenth, recipe), recipe.Models[0], FitContext.Default);
        var error = onTenth.Model.CoefficientTable().First(row => row.Key == "age").Value.Se;

        var command = await Run.OfFitAsync(1, data, recipePath);
        var finer = await Run.OfFitAsync(1, data, RecipeWith(peer + "-finer", covariate, addKeys, steps: 80));
        var theirs = await Peer.RunOnceAsync(peer, tenth);
        Console.WriteLine(
            $"| {title} | {seconds:0.00} s | {theirs.Cost} | {PeerDivisor * theirs.Seconds / seconds:N0} "
                + $"| {command.Cost} | {finer.Cost} | {error:G6} | {double.Parse(theirs.Output):G6} |"
        );
    }

    /// <summary>The registry's landmark model alone, with one more covariate and landmarks at equal steps over 5 years.</summary>
    private static string RecipeWith(string name, string covariate, Action<JsonObject> addKeys, int steps) =>
        Registry.RecipeWith(name, recipe =>
        {
            var declared = JsonNode.Parse(covariate)!;
            var model = recipe["models"]![1]!.DeepClone();
            model["covariates"]!.AsArray().Add((string?)declared["name"]);
            model["landmarks"] = new JsonArray([
                .. Enumerable.Range(0, steps + 1).Select(step => JsonValue.Create(5.0 * step / steps)),
            ]);
            recipe["covariates"]!.AsArray().Add(declared);
            recipe["models"] = new JsonArray(model);
            recipe.Remove("effect");
            addKeys(recipe);
        });
}
