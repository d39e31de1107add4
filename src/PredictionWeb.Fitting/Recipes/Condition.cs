using System.Text.Json;
using System.Text.Json.Serialization;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>
/// What a rule asks of one column: one of the listed <see cref="Values"/>, or else a <see cref="Test"/>.
/// </summary>
[JsonConverter(typeof(Converter))]
[JsonForms(typeof(CellTest), typeof(string[]))]
public sealed class Condition
{
    public Condition(params string[] values) => Values = values;

    public Condition(CellTest test) => Test = test;

    public string[]? Values { get; }

    public CellTest? Test { get; }

    /// <summary>Completes a sentence that starts with the column, such as "is 'dead' or 'died'".</summary>
    public string Describe() => Test?.Describe() ?? $"is {Prose.Choices(Values!)}";

    private sealed class Converter : JsonConverter<Condition>
    {
        public override Condition Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.StartObject
                ? new(JsonSerializer.Deserialize<CellTest>(ref reader, options)!)
                : new(JsonSerializer.Deserialize<string[]>(ref reader, options)!);

        public override void Write(Utf8JsonWriter writer, Condition value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value.Test ?? (object?)value.Values, options);
    }
}

/// <summary>
/// One of three tests: whether a cell has a value, how it starts, or the range that it lies in. A date is compared by
/// its year. A missing value lies in no range and starts with nothing.
/// </summary>
public sealed record CellTest
{
    public bool? Present { get; init; }

    public string[]? StartsWith { get; init; }

    public double? AtLeast { get; init; }

    public double? Above { get; init; }

    public double? AtMost { get; init; }

    public double? Below { get; init; }

    public bool IsRange() => (AtLeast ?? Above ?? AtMost ?? Below) is not null;

    public bool Contains(double value)
    {
        var isTooLow = value < AtLeast || value <= Above;
        var isTooHigh = value > AtMost || value >= Below;
        return !double.IsNaN(value) && !isTooLow && !isTooHigh;
    }

    public string Describe()
    {
        if (Present is not null)
        {
            return Present.Value ? "has a value" : "has no value";
        }

        if (StartsWith is not null)
        {
            return $"starts with {Prose.Choices(StartsWith)}";
        }

        (string Words, double? Limit)[] limits =
        [
            ("at least", AtLeast),
            ("above", Above),
            ("at most", AtMost),
            ("below", Below),
        ];
        var given = limits.Where(end => end.Limit is not null);
        return "is " + Prose.List(given.Select(end => FormattableString.Invariant($"{end.Words} {end.Limit}")));
    }
}
