using System.Text.Json;
using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Commands;

/// <summary>
/// Runs the commands of each case in tests/reference, and compares their output with the values computed in R.
/// </summary>
public class ReferenceCaseTests
{
    private static readonly string Folder = Repository.PathOf("tests/reference/cases");

    public static TheoryData<string> Cases =>
        [.. Directory.GetFiles(Folder, "*.json").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task The_commands_give_the_expected_output(string name)
    {
        using var scratch = new Scratch();
        var reference = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, name + ".json")))!;
        foreach (var (file, content) in reference["files"]?.AsObject() ?? [])
        {
            scratch.Write(
                file,
                content!.GetValueKind() == JsonValueKind.String ? content.ToString() : content.ToJsonString()
            );
        }

        foreach (var step in reference["steps"]!.AsArray())
        {
            var run = await Cli.RunAsync([.. Words(step!["run"]).Select(word => Argument(word, scratch))]);
            if (step["refuses"] is { } words)
            {
                run.AssertRefuses(Words(words));
                continue;
            }

            AssertOutput(step, run.Json);
            if (step["proposal"] is { } proposal)
            {
                var recipe = run.Json["recipe"]!;
                AssertProposed(proposal, recipe);
                scratch.Write("recipe.json", WithAnswers(recipe, proposal["answers"]).ToJsonString());
            }
        }
    }

    /// <summary>
    /// An object may hold more keys than expected; an expected null means that the key must be absent.
    /// </summary>
    internal static IEnumerable<string> Differences(
        JsonNode? expected,
        JsonNode? actual,
        double relative,
        double absolute
    ) =>
        (expected, actual) switch
        {
            (null, null) => [],
            (JsonObject keys, JsonObject found) => keys.SelectMany(pair =>
                Differences(pair.Value, found[pair.Key], relative, absolute)
            ),
            (JsonArray items, JsonArray found) when items.Count == found.Count => items
                .Zip(found)
                .SelectMany(pair => Differences(pair.First, pair.Second, relative, absolute)),
            (JsonValue value, JsonValue found)
                when JsonNode.DeepEquals(value, found)
                    || (
                        value.TryGetValue(out double a)
                        && found.TryGetValue(out double b)
                        && Math.Abs(a - b) <= absolute + relative * Math.Abs(a)
                    ) => [],
            _ =>
            [
                $"{(expected ?? actual)!.GetPath()}: expected {expected?.ToJsonString()}, got {actual?.ToJsonString()}",
            ],
        };

    private static string Argument(string word, Scratch scratch)
    {
        if (word.StartsWith("{cases}", StringComparison.Ordinal))
        {
            return word.Replace("{cases}", Folder);
        }

        return word.EndsWith(".json", StringComparison.Ordinal) ? scratch.PathOf(word) : word;
    }

    private static void AssertOutput(JsonNode step, JsonNode output)
    {
        var relative = (double?)step["tolerance"]?["relative"] ?? 1e-5;
        var absolute = (double?)step["tolerance"]?["absolute"] ?? 1e-7;
        Assert.Empty(Differences(step["expect"] ?? new JsonObject(), output, relative, absolute));

        var codes = output["notices"]!.AsArray().Select(notice => notice!["code"]!.ToString()).ToList();
        Assert.All(Words(step["notices"]), code => Assert.Contains(code, codes));
        Assert.All(Words(step["withoutNotices"]), code => Assert.DoesNotContain(code, codes));
    }

    private static void AssertProposed(JsonNode proposal, JsonNode recipe)
    {
        var covariates = recipe["covariates"]?.AsArray() ?? [];
        var columns = covariates.Select(covariate => (covariate!["column"] ?? covariate["name"])!.ToString()).ToList();
        Assert.All(Words(proposal["with"]), column => Assert.Contains(column, columns));
        Assert.All(Words(proposal["without"]), column => Assert.DoesNotContain(column, columns));
    }

    /// <summary>The proposed recipe, with what a user would answer about the status.</summary>
    private static JsonNode WithAnswers(JsonNode proposed, JsonNode? answers)
    {
        var recipe = proposed.DeepClone();
        var outcome = recipe["outcome"] ??= new JsonObject();
        foreach (var (key, answer) in answers?.AsObject() ?? [])
        {
            outcome[key] = answer?.DeepClone();
        }

        return recipe;
    }

    private static string[] Words(JsonNode? list) => [.. list?.AsArray().Select(word => word!.ToString()) ?? []];
}
