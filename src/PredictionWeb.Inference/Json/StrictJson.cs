using System.Buffers;
using System.Globalization;
using System.Reflection;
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

    private StrictJson(string document, Utf8JsonWriter output)
    {
        this.document = document;
        this.output = output;
    }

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
        var utf8 = WithoutByteOrderMark(bytes);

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
                    + $"{error.BytePositionInLine + 1}. "
                    + "Look there for a missing comma, quote or bracket, or check that the file is complete."
            );
        }
    }

    /// <summary>Drops a byte order mark, and converts text that it marks as UTF-16 to UTF-8.</summary>
    private static ReadOnlyMemory<byte> WithoutByteOrderMark(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            return bytes[Encoding.UTF8.Preamble.Length..];
        }

        foreach (var utf16 in new[] { Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            if (bytes.Span.StartsWith(utf16.Preamble))
            {
                var text = utf16.GetString(bytes.Span[utf16.Preamble.Length..]);
                return Encoding.UTF8.GetBytes(text);
            }
        }

        return bytes;
    }

    private void Copy(JsonElement value, Type declared, string path)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type == typeof(JsonElement))
        {
            value.WriteTo(output);
            return;
        }

        if (type.GetCustomAttribute<JsonFormsAttribute>() is { } forms)
        {
            Copy(value, value.ValueKind == JsonValueKind.Object ? forms.NotList : forms.List, path);
            return;
        }

        var info = JsonFormat.Compact.GetTypeInfo(type);
        switch (info.Kind)
        {
            case JsonTypeInfoKind.Object:
                CopyObject(value, info, path);
                break;
            case JsonTypeInfoKind.Dictionary:
                CopyDictionary(value, info.ElementType!, path);
                break;
            case JsonTypeInfoKind.Enumerable:
                CopyList(value, info.ElementType!, path);
                break;
            default:
                CopyScalar(value, type, path);
                break;
        }
    }

    private void CopyDictionary(JsonElement value, Type itemType, string path)
    {
        output.WriteStartObject();
        foreach (var (key, item) in Members(value, path))
        {
            output.WritePropertyName(key);
            Copy(item, itemType, Below(path, key));
        }

        output.WriteEndObject();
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

        var settable = info.Properties.Where(IsSettable);
        var properties = settable.ToDictionary(property => property.Name);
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

        var absent = properties.Values.FirstOrDefault(property =>
            property.IsRequired && !HasValue(members, property.Name)
        );
        if (absent is not null)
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
            output.WriteStringValue(ReadText(value, path));
        }
        else if (type == typeof(double))
        {
            output.WriteNumberValue(ReadNumber(value, path));
        }
        else if (type == typeof(int))
        {
            output.WriteNumberValue(ReadInteger(value, path));
        }
        else if (type == typeof(bool))
        {
            output.WriteBooleanValue(ReadBoolean(value, path));
        }
        else
        {
            CopyWithSerialiser(value, type, path);
        }
    }

    private string? ReadText(JsonElement value, string path) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
            _ => throw Refuse(path, "must be text in quotes"),
        };

    private double ReadNumber(JsonElement value, string path) =>
        IsFinite(value, out var number) ? number : throw Refuse(path, "must be a number, without quotes");

    private int ReadInteger(JsonElement value, string path)
    {
        var isInteger = IsFinite(value, out var number) && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue;
        return isInteger ? (int)number : throw Refuse(path, "must be a whole number, without quotes");
    }

    private bool ReadBoolean(JsonElement value, string path)
    {
        var isBoolean = value.ValueKind is JsonValueKind.True or JsonValueKind.False;
        return isBoolean ? value.GetBoolean() : throw Refuse(path, "must be true or false");
    }

    private void CopyWithSerialiser(JsonElement value, Type type, string path)
    {
        try
        {
            JsonSerializer.Serialize(output, value.Deserialize(type, JsonFormat.Compact), type, JsonFormat.Compact);
        }
        catch (JsonException)
        {
            var kind = type == typeof(DateOnly) ? "date, written like \"2015-01-31\"" : type.Name;
            throw Refuse(path, $"is not a valid {kind.ToLower(CultureInfo.InvariantCulture)}");
        }
    }

    private int Choose(JsonElement value, List<string> names, string path)
    {
        if (value.ValueKind != JsonValueKind.String)
        {
            throw Refuse(path, $"must be {Prose.Choices(names)}");
        }

        var text = value.GetString()!;
        var index = names.FindIndex(name => Prose.SameName(name, text));
        return index >= 0 ? index : throw Refuse(path, $"must be {Prose.Choices(names)}, not {Prose.Quote(text)}");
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

    private static bool IsSettable(JsonPropertyInfo property) =>
        property.Set is not null || property.AssociatedParameter is not null;

    private static bool HasValue(OrderedDictionary<string, JsonElement> members, string key) =>
        members.TryGetValue(key, out var value) && value.ValueKind != JsonValueKind.Null;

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
