using System.Text.Json;
using System.Text.Json.Serialization;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Reads and writes a list of names, of which a single one needs no square brackets.</summary>
internal sealed class OneOrSeveral : JsonConverter<string[]>
{
    public static void Write<T>(Utf8JsonWriter writer, IReadOnlyList<T> items, JsonSerializerOptions options)
    {
        if (items.Count == 1)
        {
            JsonSerializer.Serialize(writer, items[0], options);
        }
        else
        {
            JsonSerializer.Serialize(writer, items, options);
        }
    }

    public override string[]? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
            ? [reader.GetString()!]
            : JsonSerializer.Deserialize<string[]>(ref reader, options);

    public override void Write(Utf8JsonWriter writer, string[] value, JsonSerializerOptions options) =>
        Write<string>(writer, value, options);
}
