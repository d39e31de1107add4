using Microsoft.AspNetCore.Authorization;
using Microsoft.OpenApi;
using PredictionWeb.Access;
using PredictionWeb.Storage;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api.Administration;

/// <summary>The routes that need an admin key.</summary>
internal static class AdminRoutes
{
    public static void MapAdminRoutes(this RouteGroupBuilder api)
    {
        var admin = api.MapGroup("")
            .RequireAuthorization(AccessRules.AdminPolicy)
            .ProducesProblem(400)
            .ProducesProblem(401)
            .ProducesProblem(403);
        admin.MapCohortRoutes();
        admin.MapFitRoutes();
        admin.MapEffectRoutes();
        admin.MapVersionRoutes();
        admin.MapAccuracyRoutes();
        admin
            .MapGet("/audit", (long? before, AuditTrail audit) => audit.ListAsync(before))
            .WithTags("Audit")
            .WithName("ListAudit")
            .WithSummary($"Who did what: the newest {AuditTrail.PageSize} entries, or those before an id.");
    }

    /// <summary>Documents a body that the route reads for itself, whatever its Content-Type.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route) =>
        route.WithMetadata(new Body(typeof(T)));

    public static void DescribeKeys(this SwaggerGenOptions options)
    {
        options.AddSecurityDefinition(
            KeyAuthentication.Name,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description =
                    "A key from `predictionweb keys add NAME`. "
                    + "The clinic's routes need one only if the server requires sign-in.",
            }
        );
        options.OperationFilter<AdminOperations>();
    }

    internal sealed record Body(Type Type);

    private sealed class AdminOperations(Settings settings) : IOperationFilter
    {
        public void Apply(OpenApiOperation operation, OperationFilterContext context)
        {
            var metadata = context.ApiDescription.ActionDescriptor.EndpointMetadata;
            if (settings.ClinicSignIn || metadata.OfType<IAuthorizeData>().Any())
            {
                operation.Security = [new() { [new(KeyAuthentication.Name, context.Document)] = [] }];
            }

            if (metadata.OfType<Body>().FirstOrDefault() is { } body)
            {
                operation.RequestBody = Describe(body, context);
            }
        }

        private static OpenApiRequestBody Describe(Body body, OperationFilterContext context)
        {
            var isFile = body.Type == typeof(Stream);
            var mediaType = isFile ? "application/octet-stream" : "application/json";
            var schema = isFile
                ? new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" }
                : context.SchemaGenerator.GenerateSchema(body.Type, context.SchemaRepository);
            return new()
            {
                Required = true,
                Content = new Dictionary<string, OpenApiMediaType> { [mediaType] = new() { Schema = schema } },
            };
        }
    }
}
