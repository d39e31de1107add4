using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using PredictionWeb.Batch;
using PredictionWeb.Commands;
using PredictionWeb.Hosting;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Commands;

/// <summary>Whatever is wrong with an input, a command gives a finite result or a plain refusal.</summary>
public sealed class DamagedInputProperties : IDisposable
{
    private const int Cases = 120;

    private static readonly string[] Numbers =
    [
        "0",
        "-1",
        "1",
        "2",
        "3",
        "10",
        "50",
        "0.5",
        "0.01",
        "1e-9",
        "1e-300",
        "1e9",
        "1e300",
        "-1e300",
        "2147483647",
    ];

    private static readonly string[] Strays =
    [
        .. Numbers,
        "null",
        "true",
        "[]",
        "{}",
        "[0]",
        "[1e300]",
        "[[]]",
        "[null]",
        "\"\"",
        "\" \"",
        "\"age\"",
        "\"size\"",
        "\"NaN\"",
        "\"1e308\"",
        "\"log\"",
        "\"survival\"",
        "\"\\u001b[2J\"",
        "[\"age\", \"age\"]",
    ];

    private static readonly Gen<Change> Changes = Gen.Select(
        Gen.Double.Unit,
        Gen.Int[0, 9],
        Gen.OneOf(Strays),
        Gen.OneOf(Numbers),
        Seeded.Damage,
        (place, kind, stray, number, damage) =>
            new Change(place, kind, kind < Change.OfANumber ? stray : number, damage)
    );

    private readonly Scratch scratch = new();
    private readonly List<string> faults = [];
    private readonly HashSet<int> statuses = [];

    private string Calculator => scratch.PathOf("calculator.json");

    private string Damaged => scratch.PathOf("damaged");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Damaged_cohorts()
    {
        var bytes = File.ReadAllBytes(SmallStudy.Data);
        var recipe = scratch.Write("recipe.json", SmallStudy.Recipe);
        foreach (var damage in Seeded.Cases(Seeded.Damage, seed: 21, Cases / 2))
        {
            File.WriteAllBytes(Damaged, Seeded.Damaged(bytes, damage));
            await RunAsync(Check.Print(damage), "inspect", Damaged);
            await RunAsync(Check.Print(damage), "fit", "--data", Damaged, "--recipe", recipe, "--out", Calculator);
        }

        AssertOnlyResultsAndRefusals();
    }

    [Fact]
    public async Task Damaged_recipes()
    {
        var request = scratch.Write("request.json", SmallStudy.Request);
        foreach (var change in Seeded.Cases(Changes, seed: 22, Cases))
        {
            var what = Write(SmallStudy.Recipe, change);
            if (await RunAsync(what, "fit", "--data", SmallStudy.Data, "--recipe", Damaged, "--out", Calculator))
            {
                // What a fit writes can always be read.
                faults.AddRange(
                    Record.Exception(() => CalculatorFile.Read(File.ReadAllBytes(Calculator))) is { } fault
                        ? [$"{what}: {fault.Message}"]
                        : []
                );
                await RunAsync(what, "predict", "--calculator", Calculator, "--request", request);
            }
        }

        AssertOnlyResultsAndRefusals();
    }

    [Fact]
    public async Task Damaged_requests_and_tables_of_patients()
    {
        await FitAsync();
        foreach (var change in Seeded.Cases(Changes, seed: 23, Cases))
        {
            await RunAsync(
                Write(SmallStudy.Request, change),
                "predict",
                "--calculator",
                Calculator,
                "--request",
                Damaged
            );
            File.WriteAllBytes(Damaged, Seeded.Damaged(Encoding.UTF8.GetBytes(SmallStudy.Patients), change.Damage));
            await RunAsync(File.ReadAllText(Damaged), "predict", "--calculator", Calculator, "--patients", Damaged);
        }

        AssertOnlyResultsAndRefusals();
    }

    [Theory]
    [InlineData("fitted", 2 * Cases)]
    [InlineData("elderly-breast", Cases / 2)]
    [InlineData("thai-breast", Cases / 2)]
    [InlineData("esophageal", Cases / 2)]
    public async Task Damaged_calculators(string name, int cases)
    {
        var calculator = BuiltInCalculators.Find(name) ?? await FitAsync();
        var text = Encoding.UTF8.GetString(CalculatorFile.Write(calculator));
        var request = scratch.Write(
            "request.json",
            JsonSerializer.Serialize(new { patient = calculator.Example, surfaces = true })
        );
        var patients = scratch.Write("patients.csv", BatchCsv.Template(calculator));
        foreach (var change in Seeded.Cases(Changes, seed: 24, cases))
        {
            var what = Write(text, change);
            if (await RunAsync(what, "predict", "--calculator", Damaged, "--request", request))
            {
                await RunAsync(what, "predict", "--calculator", Damaged, "--patients", patients);
            }
        }

        AssertOnlyResultsAndRefusals();
    }

    /// <summary>Every value, but of a long list only the ends, so that matrices do not take all the damage.</summary>
    private static IEnumerable<JsonNode> Parts(JsonNode node) =>
        (
            node switch
            {
                JsonObject members => members.Select(member => member.Value),
                JsonArray { Count: > 4 } items => [items[0], items[^1]],
                JsonArray items => items,
                _ => [],
            }
        )
            .OfType<JsonNode>()
            .SelectMany(part => Parts(part).Prepend(part));

    private string Write(string json, Change change)
    {
        if (change.Kind == 0)
        {
            File.WriteAllBytes(Damaged, Seeded.Damaged(Encoding.UTF8.GetBytes(json), change.Damage));
            return Check.Print(change.Damage);
        }

        var root = JsonNode.Parse(json)!;
        var parts = Parts(root)
            .Where(part => change.Kind < Change.OfANumber || part.GetValueKind() == JsonValueKind.Number)
            .ToList();
        var part = parts[(int)(change.Place * parts.Count)];
        var path = part.GetPath();
        if (change.Kind < 3)
        {
            _ = part.Parent is JsonArray items
                ? items.Remove(part)
                : part.Parent!.AsObject().Remove(part.GetPropertyName());
        }
        else
        {
            part.ReplaceWith(JsonNode.Parse(change.Stray));
        }

        File.WriteAllText(Damaged, root.ToJsonString());
        return $"{path} {(change.Kind < 3 ? "removed" : "= " + change.Stray)}";
    }

    private async Task<Calculator> FitAsync()
    {
        _ = (
            await Cli.RunAsync(
                "fit",
                "--data",
                SmallStudy.Data,
                "--recipe",
                scratch.Write("recipe.json", SmallStudy.Recipe),
                "--out",
                Calculator,
                "--json"
            )
        ).Json;
        return CalculatorFile.Read(File.ReadAllBytes(Calculator));
    }

    // JSON cannot hold a number that is not finite, so a result that is written has none.
    private async Task<bool> RunAsync(string damage, params string[] args)
    {
        var run = await Cli.RunAsync([.. args, "--json"]);
        statuses.Add(run.Status);
        if (
            run.Status == 0
                ? JsonNode.Parse(run.Out)!["notices"] is not JsonArray
                : run.Status != CommandLine.Refused || run.Error.Contains("System.")
        )
        {
            faults.Add(
                $"{args[0]}, {damage}: {string.Join('\n', run.Error.Split('\n').Where(line => !line.Contains("% ")).Take(6))}"
            );
        }

        return run.Status == 0;
    }

    private void AssertOnlyResultsAndRefusals()
    {
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        Assert.Equal([0, CommandLine.Refused], statuses.Order());
    }

    /// <summary>Kind 0 damages bytes, 1 and 2 remove a value, and the others replace one.</summary>
    private sealed record Change(double Place, int Kind, string Stray, (double, int, byte)[] Damage)
    {
        /// <summary>From this kind on, a number replaces a number, which gets past the checks of type.</summary>
        public const int OfANumber = 5;
    }
}
