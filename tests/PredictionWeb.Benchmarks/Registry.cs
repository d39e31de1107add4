using System.Text.Json.Nodes;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Benchmarks;

/// <summary>The invented registry that every benchmark reads. Its files are made once, under artifacts/.</summary>
internal sealed record Registry(int Patients)
{
    public static string Recipe { get; } = Script("registry.recipe.json");

    public static string Script(string name) => Repository.PathOf($"tests/PredictionWeb.Benchmarks/{name}");

    public static string Artifact(string name) =>
        Path.Combine(Directory.CreateDirectory(Repository.PathOf("artifacts/benchmarks")).FullName, name);

    /// <summary>Writes the registry's recipe with a change, and returns its path.</summary>
    public static string RecipeWith(string name, Action<JsonObject> change)
    {
        var recipe = JsonNode.Parse(File.ReadAllText(Recipe))!.AsObject();
        change(recipe);
        File.WriteAllText(Artifact($"{name}.recipe.json"), recipe.ToJsonString());
        return Artifact($"{name}.recipe.json");
    }

    /// <summary>Follow-up in whole months, as registries record it.</summary>
    public Task<string> TiedAsync() =>
        OnceAsync($"registry-{Patients}.csv", draft =>
            Run.OfAsync("Rscript", Script("simulate-registry.R"), $"{Patients}", draft)
        );

    /// <summary>The same patients, each with a random part of the last month taken off.</summary>
    public Task<string> DistinctAsync() => OnceAsync($"registry-{Patients}-distinct.csv", async draft =>
        {
            var random = new SeededRandom(1);
            await File.WriteAllLinesAsync(
                draft,
                File.ReadLines(await TiedAsync())
                    .Select(
                        (line, row) =>
                        {
                            var cells = line.Split(',');
                            cells[^2] =
                                row == 0 ? cells[^2] : $"{double.Parse(cells[^2]) - random.NextDouble():0.0000000000}";
                            return string.Join(',', cells);
                        }
                    )
            );
        });

    /// <summary>The same patients with further columns, and with as many rows each as <paramref name="cells"/> gives.</summary>
    /// <param name="cells">Takes a patient's number, their months of follow-up and the random numbers.</param>
    public Task<string> ExtendedAsync(
        string name,
        string header,
        Func<int, double, Random, IEnumerable<string>> cells
    ) => OnceAsync($"registry-{Patients}-{name}.csv", async draft =>
        {
            var random = new SeededRandom(1);
            IEnumerable<string> Rows(string line, int patient) =>
                patient == 0
                    ? [$"{line},{header}"]
                    : cells(patient, double.Parse(line.Split(',')[^2]), random).Select(added => $"{line},{added}");
            await File.WriteAllLinesAsync(draft, File.ReadLines(await TiedAsync()).SelectMany(Rows));
        });

    private static async Task<string> OnceAsync(string name, Func<string, Task> write)
    {
        if (!File.Exists(Artifact(name)))
        {
            await write(Artifact("draft.csv"));
            File.Move(Artifact("draft.csv"), Artifact(name));
        }

        return Artifact(name);
    }
}
