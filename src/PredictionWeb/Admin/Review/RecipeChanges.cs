using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PredictionWeb.Admin.Review;

/// <summary>
/// How one version's recipe differs from another's, in sentences. It walks the stored JSON, so no key is overlooked.
/// </summary>
internal static partial class RecipeChanges
{
    private const string WordingChanged = "The wording changed.";

    private static readonly string[] WordingKeys = ["title", "about", "label", "help", "eventFree"];

    /// <summary>Objects whose keys are the user's columns or levels, and which are therefore shown whole.</summary>
    private static readonly string[] WholeKeys = ["when", "censored", "exclude", "holdOut", "recode", "example"];

    /// <summary>Lists whose items have names, with the noun for one item.</summary>
    private static readonly Dictionary<string, string> NamedLists = new()
    {
        ["covariates"] = "covariate",
        ["models"] = "model",
        ["causes"] = "event",
    };

    private static readonly Dictionary<string, string> Settings = new()
    {
        ["incompleteRows"] = "handling of missing values",
        ["validation"] = "cross-validation",
        ["holdOut"] = "rule for held-out patients",
        ["exclude"] = "rule for excluding rows",
        ["censored"] = "rule for censoring",
        ["when"] = "rule",
        ["recode"] = "recoding",
        ["missing"] = "codes for a missing value",
        ["patient"] = "column that names the patient",
        ["example"] = "example patient",
        ["df"] = "degrees of freedom",
        ["spline"] = "spline's degrees of freedom",
        ["min"] = "minimum",
        ["max"] = "maximum",
        ["from"] = "start",
        ["to"] = "end",
        ["divideBy"] = "divisor",
        ["byCause"] = "fit by cause",
        ["atMost"] = "bounding model",
        ["timeVarying"] = "time-varying effects",
        ["log10Rho"] = "smoothing",
    };

    public static List<string> Between(Calculator live, Calculator draft)
    {
        if (live.Recipe is not { } before || draft.Recipe is not { } after)
        {
            return ["The recipes cannot be compared, because a calculator from a paper has none."];
        }

        var changes = InObject(JsonObject.Create(before)!, JsonObject.Create(after)!, owner: "").Distinct();
        List<string> ordered = [.. changes.OrderBy(change => change == WordingChanged)];
        return ordered.Count > 0 ? ordered : ["Both versions have the same recipe."];
    }

    /// <summary><paramref name="owner"/> follows a setting's name, as in " of the model 'survival'".</summary>
    private static IEnumerable<string> InObject(JsonObject before, JsonObject after, string owner)
    {
        var keys = after.Concat(before).Select(pair => pair.Key).Distinct();
        return keys.SelectMany(key => InSetting(key, before[key], after[key], owner));
    }

    private static IEnumerable<string> InSetting(string key, JsonNode? before, JsonNode? after, string owner)
    {
        if (JsonNode.DeepEquals(before, after))
        {
            return [];
        }

        if (WordingKeys.Contains(key))
        {
            return [WordingChanged];
        }

        if (NamedLists.TryGetValue(key, out var noun) && HasNamedItems(before) && HasNamedItems(after))
        {
            return InNamedList(ByName(before), ByName(after), noun, owner);
        }

        var setting = NameOf(key) + owner;
        if (before is JsonObject old && after is JsonObject now && !WholeKeys.Contains(key))
        {
            return InObject(old, now, $" of the {setting}");
        }

        var from = before is null ? "" : $" from {Describe(before)}";
        return [$"The {setting} changed{from} to {Describe(after)}."];
    }

    private static IEnumerable<string> InNamedList(
        Dictionary<string, JsonObject> before,
        Dictionary<string, JsonObject> after,
        string noun,
        string owner
    )
    {
        string Item(string name) => $"{noun} {Prose.Quote(name)}{owner}";

        var added = after.Keys.Except(before.Keys).Select(name => $"The {Item(name)} was added.");
        var removed = before.Keys.Except(after.Keys).Select(name => $"The {Item(name)} was removed.");
        var kept = after.Keys.Intersect(before.Keys).ToList();
        var changed = kept.SelectMany(name => InObject(before[name], after[name], $" of the {Item(name)}"));
        var keepsOrder = kept.SequenceEqual(before.Keys.Intersect(after.Keys));
        string[] reordered = keepsOrder ? [] : [$"The order of the {noun}s{owner} changed."];
        return [.. added, .. removed, .. changed, .. reordered];
    }

    private static bool HasNamedItems(JsonNode? list) =>
        list is JsonArray items && items.All(item => item is JsonObject named && named.ContainsKey("name"));

    private static Dictionary<string, JsonObject> ByName(JsonNode? list) =>
        list!.AsArray().OfType<JsonObject>().DistinctBy(ItemName).ToDictionary(ItemName);

    private static string ItemName(JsonObject item) => $"{item["name"]}";

    private static string NameOf(string key) =>
        Settings.GetValueOrDefault(key) ?? CapitalLetter().Replace(key, " $0").ToLowerInvariant();

    private static string Describe(JsonNode? value) =>
        value switch
        {
            null or JsonArray { Count: 0 } => "none",
            JsonArray items => string.Join(", ", items.Select(Describe)),
            JsonObject parts => $"({string.Join("; ", parts.Select(DescribePart))})",
            _ => DescribeValue(value),
        };

    private static string DescribePart(KeyValuePair<string, JsonNode?> part) => $"{part.Key}: {Describe(part.Value)}";

    private static string DescribeValue(JsonNode value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.True => "yes",
            JsonValueKind.False => "no",
            JsonValueKind.Number => Prose.Number(value.GetValue<double>()),
            _ => Prose.Quote(value.ToString()),
        };

    [GeneratedRegex("[A-Z]")]
    private static partial Regex CapitalLetter();
}
