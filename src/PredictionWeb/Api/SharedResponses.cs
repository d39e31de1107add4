using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using PredictionWeb.Api.Administration;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PredictionWeb.Api;

/// <summary>Documents the errors that come from the server as a whole, and not from a route's own code.</summary>
public sealed class SharedResponses : IOperationFilter
{
    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        var problem = context.SchemaGenerator.GenerateSchema(typeof(ProblemDetails), context.SchemaRepository);
        OpenApiResponse Problem(string description) =>
            new()
            {
                Description = description,
                Content = new Dictionary<string, OpenApiMediaType>
                {
                    ["application/problem+json"] = new() { Schema = problem },
                },
            };

        var responses = operation.Responses!;
        var isAdminUpload = context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<AdminRoutes.Body>().Any();
        if (isAdminUpload || operation.RequestBody is not null)
        {
            responses["408"] = Problem("The upload stalled or was too slow.");
        }

        var busy = Problem("The server is busy, or too many requests came from this address.");
        var retryAfter = CalculatorOperations.Header("The seconds to wait.", JsonSchemaType.Integer);
        busy.Headers = new Dictionary<string, IOpenApiHeader> { ["Retry-After"] = retryAfter };
        responses["429"] = busy;
        responses["503"] = Problem("The request needs the database, which does not answer.");
    }
}
