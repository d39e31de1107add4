using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;
using PredictionWeb.Inference.Json;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Gives each optional number, flag or choice its default, or says that it may be null. Otherwise a generated client
/// would send 0, false or the first choice for a key that its user never set.
/// </summary>
public sealed class OptionalKeys : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema { Properties.Count: > 0 } objectSchema)
        {
            return;
        }

        var properties = JsonFormat.Compact.GetTypeInfo(context.Type).Properties;
        foreach (var property in properties.Where(IsOptionalValue))
        {
            if (objectSchema.Properties.TryGetValue(property.Name, out var described))
            {
                objectSchema.Properties[property.Name] = WithDefault(described, DefaultOf(property, context.Type));
            }
        }
    }

    private static bool IsOptionalValue(JsonPropertyInfo property)
    {
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        return !property.IsRequired && (type.IsPrimitive || type.IsEnum);
    }

    /// <summary>The value that the key has when it is left out; null if it has none.</summary>
    private static object? DefaultOf(JsonPropertyInfo property, Type owner)
    {
        if (property.AssociatedParameter is { HasDefaultValue: true } parameter)
        {
            return parameter.DefaultValue;
        }

        var canBeEmpty = !owner.IsAbstract && owner.GetConstructor(Type.EmptyTypes) is not null;
        var isInput = property.Set is not null;
        return canBeEmpty && isInput ? property.Get?.Invoke(Activator.CreateInstance(owner)!) : null;
    }

    private static OpenApiSchema WithDefault(IOpenApiSchema described, object? value)
    {
        // A reference, which here is one to a list of choices, can have no keywords beside it.
        var choiceType = value is null ? JsonSchemaType.String | JsonSchemaType.Null : JsonSchemaType.String;
        var schema = described as OpenApiSchema ?? new OpenApiSchema { Type = choiceType, AllOf = [described] };
        schema.Default = value is null ? null : JsonSerializer.SerializeToNode(value, JsonFormat.Compact);
        return schema;
    }
}
