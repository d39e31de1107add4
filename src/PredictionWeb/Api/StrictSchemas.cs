using System.Reflection;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using PredictionWeb.Inference.Json;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>Makes the schemas say what the routes really read and write: which keys must be there, and which method a model's options belong to.</summary>
public sealed class StrictSchemas : ISchemaFilter, IDocumentFilter
{
    /// <summary>Gives each method the keys that all models share. Under allOf, each half would refuse the other's keys as unknown.</summary>
    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        foreach (var own in context.SchemaRepository.Schemas.Values.OfType<OpenApiSchema>())
        {
            if (own is { AllOf: [OpenApiSchemaReference shared], Properties: { } keys })
            {
                (own.AllOf, own.Properties) = (
                    null,
                    context
                        .SchemaRepository.Schemas[shared.Reference.Id!]
                        .Properties!.Concat(keys)
                        .DistinctBy(key => key.Key)
                        .ToDictionary()
                );
            }
        }
    }

    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema { Properties.Count: > 0 } own)
        {
            return;
        }

        if (context.Type == typeof(ProblemDetails))
        {
            own.Properties["field"] = new OpenApiSchema
            {
                Type = JsonSchemaType.String,
                Description = "Where the fault lies, such as `patient.age`.",
            };
            return;
        }

        own.Required = new SortedSet<string>(
            JsonFormat
                .Compact.GetTypeInfo(context.Type)
                .Properties.Where(key => key.IsRequired && !key.IsGetNullable)
                .Select(key => key.Name),
            StringComparer.Ordinal
        );
        if (
            context.Type.BaseType?.GetCustomAttribute<JsonPolymorphicAttribute>() is
            { TypeDiscriminatorPropertyName: { } discriminator }
        )
        {
            var kind = context
                .Type.BaseType.GetCustomAttributes<JsonDerivedTypeAttribute>()
                .First(kind => kind.DerivedType == context.Type);
            own.Properties[discriminator] = new OpenApiSchema
            {
                Type = JsonSchemaType.String,
                Enum = [kind.TypeDiscriminator!.ToString()!],
            };
            own.Required.Add(discriminator);
        }

        if (context.Type == typeof(PredictionRequest))
        {
            own.Properties["patient"] = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Description = "A number or level for each of the calculator's covariates; null means unknown.",
                AdditionalPropertiesAllowed = true,
            };
        }
        else
        {
            // A later release may add keys to a result, and a client that was generated from this document must still read it.
            own.AdditionalPropertiesAllowed |=
                context.Type.Namespace?.StartsWith("PredictionWeb.Fitting", StringComparison.Ordinal) != true;
        }
    }
}
