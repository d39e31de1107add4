using System.Reflection;
using System.Text.Json.Serialization;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Api;

/// <summary>The OpenAPI document, and Swagger UI at /swagger.</summary>
internal static class ApiDocument
{
    public static void AddApiDocument(this IServiceCollection services)
    {
        // Swashbuckle reads MVC's JSON options, not those of the routes.
        services.Configure<Microsoft.AspNetCore.Mvc.JsonOptions>(options =>
            JsonFormat.Configure(options.JsonSerializerOptions)
        );
        services.Configure<ProblemDetailsOptions>(options => options.CustomizeProblemDetails += Problems.Explain);
        services.AddEndpointsApiExplorer();
        services.AddSwaggerGen(options =>
        {
            options.SwaggerDoc(
                "v1",
                new()
                {
                    Title = "PredictionWeb",
                    Version = "1",
                    Description =
                        "Times are in years, and probabilities run from 0 to 1. "
                        + "Errors are RFC 9457 problem details, whose `field` names the input that is wrong.",
                }
            );
            options.DocInclusionPredicate((_, route) => route.HttpMethod != HttpMethods.Head);
            options.SupportNonNullableReferenceTypes();
            options.UseOneOfForPolymorphism();
            options.SelectSubTypesUsing(type =>
                type.GetCustomAttributes<JsonDerivedTypeAttribute>(inherit: false).Select(kind => kind.DerivedType)
            );
            options.SchemaFilter<StrictSchemas>();
            options.SchemaFilter<OptionalKeys>();
            options.DocumentFilter<SchemaInheritance>();
            options.OperationFilter<CalculatorOperations>();
            options.OperationFilter<SharedResponses>();
        });
    }

    public static void UseApiDocument(this WebApplication app) =>
        app.UseSwagger()
            .UseSwaggerUI(options =>
            {
                options.DocumentTitle = "PredictionWeb API";
                options.SwaggerEndpoint("v1/swagger.json", "PredictionWeb");
            });
}
