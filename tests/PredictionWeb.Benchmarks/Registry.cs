using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Benchmarks;

/// <summary>The invented registry that every benchmark reads. Its files are made once, under artifacts/.</summary>
internal sealed record Registry(int Patients)
{
    public static string Recipe { get; } = Script("registry.recipe.json");

    public static string Script(string name) => Repository.PathOf($"tests/PredictionWeb.Benchmarks/{name}");

    public static string Artifact(string name) =>
        Path.Combine(Directory.CreateDirectory(Repository.PathOf("artifacts/benchmarks")).FullName, name);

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
