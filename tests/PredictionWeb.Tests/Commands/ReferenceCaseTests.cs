using System.Text.Json;
using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Commands;

/// <summary>Runs the commands of each case in tests/reference, and compares their output with the values computed in R.</summary>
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
            var run = await Cli.RunAsync([
                .. Words(step!["run"])
                    .Select(word =>
                        word.StartsWith("{cases}", StringComparison.Ordinal) ? word.Replace("{cases}", Folder)
                        : word.EndsWith(".json", StringComparison.Ordinal) ? scratch.PathOf(word)
                        : word
                    ),
            ]);
            if (step["refuses"] is { } words)
            {
                run.AssertRefuses(Words(words));
                continue;
            }

            var (output, tolerance) = (run.Json, step["tolerance"]);
            Assert.Empty(
                Differences(
                    step["expect"] ?? new JsonObject(),
                    output,
                    (double?)tolerance?["relative"] ?? 1e-5,
                    (double?)tolerance?["absolute"] ?? 1e-7
                )
            );
            var codes = output["notices"]!.AsArray().Select(notice => notice!["code"]!.ToString()).ToList();
            Assert.All(Words(step["notices"]), code => Assert.Contains(code, codes));
            Assert.All(Words(step["withoutNotices"]), code => Assert.DoesNotContain(code, codes));
        }
    }

    /// <summary>An object may hold more keys than expected; an expected null means that the key must be absent.</summary>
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

    private static string[] Words(JsonNode? list) => [.. list?.AsArray().Select(word => word!.ToString()) ?? []];
}
