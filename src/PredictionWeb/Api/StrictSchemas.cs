using System.Reflection;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using PredictionWeb.Inference.Json;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Makes the schemas say what the routes really read and write: which keys must be there, and which method a model's
/// options belong to.
/// </summary>
public sealed class StrictSchemas : ISchemaFilter, IDocumentFilter
{
    /// <summary>
    /// Gives each method the keys that all models share. Under allOf, each half would refuse the other's keys as
    /// unknown.
    /// </summary>
    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        var schemas = context.SchemaRepository.Schemas;
        foreach (var schema in schemas.Values.OfType<OpenApiSchema>())
        {
            if (schema.AllOf is [OpenApiSchemaReference baseSchema] && schema.Properties is not null)
            {
                var shared = schemas[baseSchema.Reference.Id!].Properties!;
                schema.Properties = shared
                    .Concat(schema.Properties)
                    .DistinctBy(property => property.Key)
                    .ToDictionary();
                schema.AllOf = null;
            }
        }
    }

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
        AddDiscriminator(objectSchema, context.Type);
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
        schema.OneOf =
        [
            context.SchemaGenerator.GenerateSchema(forms.NotList, context.SchemaRepository),
            context.SchemaGenerator.GenerateSchema(forms.List, context.SchemaRepository),
        ];
    }

    private static SortedSet<string> RequiredKeys(Type type)
    {
        var properties = JsonFormat.Compact.GetTypeInfo(type).Properties;
        var required = properties.Where(property => property.IsRequired && !property.IsGetNullable);
        return new(required.Select(property => property.Name), StringComparer.Ordinal);
    }

    /// <summary>Gives a derived type the key that tells it from the others, such as <c>method</c>.</summary>
    private static void AddDiscriminator(OpenApiSchema schema, Type type)
    {
        var key = type.BaseType?.GetCustomAttribute<JsonPolymorphicAttribute>()?.TypeDiscriminatorPropertyName;
        if (key is null)
        {
            return;
        }

        var derivedTypes = type.BaseType!.GetCustomAttributes<JsonDerivedTypeAttribute>();
        var value = derivedTypes.First(derived => derived.DerivedType == type).TypeDiscriminator!.ToString()!;
        schema.Properties![key] = new OpenApiSchema { Type = JsonSchemaType.String, Enum = [value] };
        schema.Required!.Add(key);
    }
}
