using System.Text.Json;
using System.Text.Json.Serialization;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>
/// Picks rows. A row matches if it meets any of the alternatives, and meets an alternative if every column named in it
/// meets its condition.
/// </summary>
[JsonConverter(typeof(Converter))]
[JsonForms(typeof(Dictionary<string, Condition>), typeof(Dictionary<string, Condition>[]))]
public sealed class Rule(params Dictionary<string, Condition>[] alternatives)
{
    public IReadOnlyList<Dictionary<string, Condition>> Alternatives => alternatives;

    /// <summary>The rule that a column holds one of the values.</summary>
    public static Rule Of(string column, params string[] values) => Of(column, new Condition(values));

    public static Rule Of(string column, CellTest test) => Of(column, new Condition(test));

    public static Rule Of(string column, Condition condition) =>
        new(new Dictionary<string, Condition> { [column] = condition });

    /// <summary>The rule that each column holds one of its values.</summary>
    public static Rule Of(Dictionary<string, string[]> values) =>
        new(values.ToDictionary(part => part.Key, part => new Condition(part.Value)));

    /// <summary>The rule that matches where any of the given ones does; null if there are none.</summary>
    public static Rule? AnyOf(params IEnumerable<Rule?> rules)
    {
        var all = rules.SelectMany(rule => rule?.Alternatives ?? []).ToArray();
        return all.Length == 0 ? null : new(all);
    }

    /// <summary>Each alternative as a rule of its own.</summary>
    public Rule[] Split() => Array.ConvertAll(alternatives, alternative => new Rule(alternative));

    public IEnumerable<string> Columns() => alternatives.SelectMany(alternative => alternative.Keys).Distinct();

    /// <summary>Every column with its condition, in all the alternatives.</summary>
    public IEnumerable<KeyValuePair<string, Condition>> Conditions() =>
        alternatives.SelectMany(alternative => alternative);

    /// <summary>The values that the rule lists, for any column.</summary>
    public IEnumerable<string> Values() => Conditions().SelectMany(part => part.Value.Values ?? []);

    /// <summary>Each column's values, if the rule has one alternative and only lists values; otherwise null.</summary>
    public Dictionary<string, string[]>? AsValues()
    {
        var isPlain = alternatives.Length == 1 && Conditions().All(part => part.Value.Values is not null);
        return isPlain ? Conditions().ToDictionary(part => part.Key, part => part.Value.Values!) : null;
    }

    /// <summary>Such as "'age' is below 50, or 'status' is 'lost'".</summary>
    public string Describe()
    {
        static string DescribeAll(Dictionary<string, Condition> conditions) =>
            string.Join(" and ", conditions.Select(part => $"{Prose.Quote(part.Key)} {part.Value.Describe()}"));

        return string.Join(", or ", alternatives.Select(DescribeAll));
    }

    /// <summary>A single alternative is written without the square brackets.</summary>
    private sealed class Converter : JsonConverter<Rule>
    {
        public override Rule Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.StartArray
                ? new(JsonSerializer.Deserialize<Dictionary<string, Condition>[]>(ref reader, options)!)
                : new(JsonSerializer.Deserialize<Dictionary<string, Condition>>(ref reader, options)!);

        public override void Write(Utf8JsonWriter writer, Rule value, JsonSerializerOptions options) =>
            OneOrSeveral.Write(writer, value.Alternatives, options);
    }
}
