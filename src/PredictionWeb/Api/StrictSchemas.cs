using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using PredictionWeb.Inference.Json;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Makes the schemas say what the routes really read and write: the required keys, and the forms of a value.
/// </summary>
public sealed class StrictSchemas : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        var forms = (context.MemberInfo ?? context.Type).GetCustomAttribute<JsonFormsAttribute>();
        if (forms is not null && schema is OpenApiSchema withForms)
        {
            DescribeForms(withForms, forms, context);
            return;
        }

        if (schema is not OpenApiSchema { Properties.Count: > 0 } objectSchema)
        {
            return;
        }

        if (context.Type == typeof(ProblemDetails))
        {
            objectSchema.Properties["field"] = new OpenApiSchema
            {
                Type = JsonSchemaType.String,
                Description = "The input that is wrong, such as `patient.age`.",
            };
            return;
        }

        objectSchema.Required = RequiredKeys(context.Type);
        KeepFormsUntyped(objectSchema.Properties, context.Type);
        if (context.Type == typeof(PredictionRequest))
        {
            objectSchema.Properties["patient"] = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Description = "A number or level for each of the calculator's covariates; null means unknown.",
                AdditionalPropertiesAllowed = true,
            };
            return;
        }

        // A later release may add keys to a result, and a client generated from this document must still read it.
        var isFittingType =
            context.Type.Namespace?.StartsWith("PredictionWeb.Fitting", StringComparison.Ordinal) == true;
        objectSchema.AdditionalPropertiesAllowed |= !isFittingType;
    }

    private static void DescribeForms(OpenApiSchema schema, JsonFormsAttribute forms, SchemaFilterContext context)
    {
        schema.Type = null;
        schema.Items = null;
        schema.Properties = null;
        schema.AdditionalPropertiesAllowed = true;
        schema.AnyOf =
        [
            context.SchemaGenerator.GenerateSchema(forms.NotList, context.SchemaRepository),
            context.SchemaGenerator.GenerateSchema(forms.List, context.SchemaRepository),
        ];
    }

    /// <summary>
    /// Puts each value that has several forms under a double negation, which allows the same values. A generator then
    /// takes it as any JSON. From a plain anyOf it makes one type, which can neither send nor read the other form.
    /// </summary>
    private static void KeepFormsUntyped(IDictionary<string, IOpenApiSchema> schemas, Type type)
    {
        foreach (var property in JsonFormat.Compact.GetTypeInfo(type).Properties.Where(HasSeveralForms))
        {
            schemas[property.Name] = new OpenApiSchema
            {
                Description = "One of two forms, which docs/recipes.md describes.",
                Not = new OpenApiSchema { Not = schemas[property.Name] },
            };
        }
    }

    private static bool HasSeveralForms(JsonPropertyInfo property)
    {
        var isMarked = property.AttributeProvider?.IsDefined(typeof(JsonFormsAttribute), inherit: true) == true;
        var isMarkedType = property.PropertyType.IsDefined(typeof(JsonFormsAttribute));
        return property.Get is not null && (isMarked || isMarkedType);
    }

    private static SortedSet<string> RequiredKeys(Type type)
    {
        var properties = JsonFormat.Compact.GetTypeInfo(type).Properties;
        var required = properties.Where(property => property.IsRequired && !property.IsGetNullable);
        return new(required.Select(property => property.Name), StringComparer.Ordinal);
    }
}
