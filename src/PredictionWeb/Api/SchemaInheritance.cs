using System.Reflection;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;
using PredictionWeb.Fitting.Recipes;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>
/// Describes a recipe's models in the form from which generators make a class for each method: a base schema with a
/// discriminator, which each method extends. Of a list under oneOf, they would keep only the first.
/// </summary>
public sealed class SchemaInheritance : IDocumentFilter
{
    private static readonly Type BaseType = typeof(ModelOptions);

    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        var schemas = context.SchemaRepository.Schemas;
        OpenApiSchemaReference ReferenceTo(Type type) => new(type.Name, swaggerDoc);

        var key = BaseType.GetCustomAttribute<JsonPolymorphicAttribute>()!.TypeDiscriminatorPropertyName!;
        var mapping = new Dictionary<string, OpenApiSchemaReference>();
        var baseSchema = (OpenApiSchema)schemas[BaseType.Name];
        baseSchema.Properties![key] = new OpenApiSchema { Type = JsonSchemaType.String };
        baseSchema.Required!.Add(key);
        baseSchema.Discriminator = new() { PropertyName = key, Mapping = mapping };
        baseSchema.AdditionalPropertiesAllowed = true;

        foreach (var method in BaseType.GetCustomAttributes<JsonDerivedTypeAttribute>())
        {
            var name = method.DerivedType.Name;
            mapping[(string)method.TypeDiscriminator!] = ReferenceTo(method.DerivedType);
            schemas[name] = new OpenApiSchema { AllOf = [ReferenceTo(BaseType), Addition(schemas[name], baseSchema)] };
        }

        var models = (OpenApiSchema)schemas[nameof(Recipe)].Properties!["models"];
        models.Items = ReferenceTo(BaseType);
    }

    /// <summary>The keys that a method adds. It allows others, since allOf would otherwise refuse the base's.</summary>
    private static OpenApiSchema Addition(IOpenApiSchema method, OpenApiSchema baseSchema)
    {
        bool IsAdded(string key) => !baseSchema.Properties!.ContainsKey(key);
        return new()
        {
            Type = JsonSchemaType.Object,
            Properties = method.Properties!.Where(property => IsAdded(property.Key)).ToDictionary(),
            Required = new SortedSet<string>(method.Required!.Where(IsAdded), StringComparer.Ordinal),
        };
    }
}
