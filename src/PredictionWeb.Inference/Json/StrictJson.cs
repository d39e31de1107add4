using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace PredictionWeb.Inference.Json;

/// <summary>
/// Reads JSON that a person wrote. The document is checked against the type before it is deserialised, because the
/// serialiser's own errors speak of .NET types and let nulls into lists.
/// </summary>
public sealed class StrictJson
{
    private static readonly JsonDocumentOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly string document;
    private readonly Utf8JsonWriter output;

    private StrictJson(string document, Utf8JsonWriter output) => (this.document, this.output) = (document, output);

    /// <summary>Reads a document that messages call the <paramref name="document"/>, such as "recipe".</summary>
    public static T Read<T>(ReadOnlyMemory<byte> bytes, string document) => Read<T>(Parse(bytes, document), document);

    public static T Read<T>(JsonElement element, string document)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var output = new Utf8JsonWriter(buffer))
        {
            try
            {
                new StrictJson(document, output).Copy(element, typeof(T), "");
            }
            catch (InvalidOperationException)
            {
                throw new RefusalException($"The {document} holds text that is not valid Unicode. Save it as UTF-8.");
            }
        }

        return JsonSerializer.Deserialize<T>(buffer.WrittenSpan, JsonFormat.Compact)!;
    }

    public static JsonElement Parse(ReadOnlyMemory<byte> bytes, string document)
    {
        var utf8 = bytes.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
            [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(bytes.Span[2..])),
            [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(bytes.Span[2..])),
            _ => bytes,
        };
        if (!System.Text.Unicode.Utf8.IsValid(utf8.Span))
        {
            throw new RefusalException(
                $"The {document} is not JSON in UTF-8. Check that it is the right file, and save it as UTF-8."
            );
        }

        try
        {
            return JsonElement.Parse(utf8.Span, Syntax);
        }
        catch (JsonException error)
        {
            throw new RefusalException(
                $"The {document} is not valid JSON at line {error.LineNumber + 1}, position "
                    + $"{error.BytePositionInLine + 1}. Look there for a missing comma, quote or bracket, or a file cut short."
            );
        }
    }

    private void Copy(JsonElement value, Type declared, string path)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type == typeof(JsonElement))
        {
            value.WriteTo(output);
            return;
        }

        var info = JsonFormat.Compact.GetTypeInfo(type);
        switch (info.Kind)
        {
            case JsonTypeInfoKind.Object:
                CopyObject(value, info, path);
                break;
            case JsonTypeInfoKind.Dictionary:
                output.WriteStartObject();
                foreach (var (key, item) in Members(value, path))
                {
                    output.WritePropertyName(key);
                    Copy(item, info.ElementType!, Below(path, key));
                }

                output.WriteEndObject();
                break;
            case JsonTypeInfoKind.Enumerable:
                CopyList(value, info.ElementType!, path);
                break;
            default:
                CopyScalar(value, type, path);
                break;
        }
    }

    private void CopyObject(JsonElement value, JsonTypeInfo info, string path)
    {
        var members = Members(value, path);
        output.WriteStartObject();
        if (info.PolymorphismOptions is { } kinds)
        {
            var key = kinds.TypeDiscriminatorPropertyName;
            var names = kinds.DerivedTypes.Select(kind => (string)kind.TypeDiscriminator!).ToList();
            members.Remove(key, out var given);
            var chosen = Choose(given, names, Below(path, key));
            output.WriteString(key, names[chosen]);
            info = JsonFormat.Compact.GetTypeInfo(kinds.DerivedTypes[chosen].DerivedType);
        }

        var properties = info
            .Properties.Where(p => p.Set is not null || p.AssociatedParameter is not null)
            .ToDictionary(p => p.Name);
        foreach (var (key, item) in members)
        {
            if (!properties.TryGetValue(key, out var property))
            {
                throw Refuse(
                    Below(path, key),
                    $"is not a known key.{Prose.Suggestion(key, properties.Keys)} "
                        + $"The keys here are {Prose.List(properties.Keys, most: 30)}"
                );
            }

            if (item.ValueKind != JsonValueKind.Null)
            {
                output.WritePropertyName(key);
                Copy(item, property.PropertyType, Below(path, key));
            }
        }

        if (
            properties.Values.FirstOrDefault(p =>
                p.IsRequired
                && members.GetValueOrDefault(p.Name).ValueKind is JsonValueKind.Undefined or JsonValueKind.Null
            ) is
            { } absent
        )
        {
            throw Refuse(Below(path, absent.Name), "is missing. Add it");
        }

        output.WriteEndObject();
    }

    /// <summary>A lone value stands for a list of one, as R's jsonlite writes it.</summary>
    private void CopyList(JsonElement value, Type item, string path)
    {
        output.WriteStartArray();
        if (value.ValueKind == JsonValueKind.Array)
        {
            var index = 0;
            foreach (var element in value.EnumerateArray())
            {
                if (item == typeof(double) && IsFinite(element, out var number))
                {
                    output.WriteNumberValue(number);
                }
                else
                {
                    Copy(element, item, $"{path}[{index}]");
                }

                index++;
            }
        }
        else if (value.ValueKind is JsonValueKind.Object or JsonValueKind.Null)
        {
            throw Refuse(path, "must be a list in square brackets");
        }
        else
        {
            Copy(value, item, path);
        }

        output.WriteEndArray();
    }

    private void CopyScalar(JsonElement value, Type type, string path)
    {
        if (type.IsEnum)
        {
            var names = Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName).ToList();
            output.WriteStringValue(names[Choose(value, names, path)]);
        }
        else if (type == typeof(string))
        {
            output.WriteStringValue(
                value.ValueKind switch
                {
                    JsonValueKind.String => value.GetString(),
                    JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
                    _ => throw Refuse(path, "must be text in quotes"),
                }
            );
        }
        else if (type == typeof(double))
        {
            output.WriteNumberValue(
                IsFinite(value, out var number) ? number : throw Refuse(path, "must be a number, without quotes")
            );
        }
        else if (type == typeof(int))
        {
            output.WriteNumberValue(
                IsFinite(value, out var number) && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
                    ? (int)number
                    : throw Refuse(path, "must be a whole number, without quotes")
            );
        }
        else if (type == typeof(bool))
        {
            output.WriteBooleanValue(
                value.ValueKind is JsonValueKind.True or JsonValueKind.False
                    ? value.GetBoolean()
                    : throw Refuse(path, "must be true or false")
            );
        }
        else
        {
            try
            {
                JsonSerializer.Serialize(output, value.Deserialize(type, JsonFormat.Compact), type, JsonFormat.Compact);
            }
            catch (JsonException)
            {
                throw Refuse(path, $"is not a valid {type.Name.ToLower(CultureInfo.InvariantCulture)}");
            }
        }
    }

    private int Choose(JsonElement value, List<string> names, string path)
    {
        var text = value.ValueKind == JsonValueKind.String ? value.GetString()! : null;
        var index = text is null ? -1 : names.FindIndex(name => Prose.SameName(name, text));
        return index >= 0
            ? index
            : throw Refuse(
                path,
                $"must be {Prose.Choices(names)}" + (text is null ? "" : $", not {Prose.Quote(text)}")
            );
    }

    private OrderedDictionary<string, JsonElement> Members(JsonElement value, string path)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            throw Refuse(path, "must be an object in curly brackets");
        }

        var members = new OrderedDictionary<string, JsonElement>();
        foreach (var member in value.EnumerateObject())
        {
            if (!members.TryAdd(member.Name, member.Value))
            {
                throw Refuse(Below(path, member.Name), "is given twice. Keep one");
            }
        }

        return members;
    }

    private static bool IsFinite(JsonElement value, out double number)
    {
        number = 0;
        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out number) && double.IsFinite(number);
    }

    private static string Below(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    private RefusalException Refuse(string path, string problem) =>
        path.Length == 0
            ? new($"The {document} {problem}.")
            : new($"In the {document}, {Prose.Quote(path)} {problem}.", path);
}
