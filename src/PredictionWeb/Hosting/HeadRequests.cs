namespace PredictionWeb.Hosting;

internal static class HeadRequests
{
    /// <summary>Lets every endpoint that answers GET answer HEAD too. The web server leaves out the body.</summary>
    public static T AnswerHead<T>(this T endpoints)
        where T : IEndpointConventionBuilder
    {
        endpoints.Finally(endpoint =>
        {
            var declared = endpoint.Metadata.OfType<IHttpMethodMetadata>().LastOrDefault();
            if (declared is not null && declared.HttpMethods.Contains(HttpMethods.Get))
            {
                endpoint.Metadata.Remove(declared);
                endpoint.Metadata.Add(new HttpMethodMetadata(declared.HttpMethods.Union([HttpMethods.Head])));
            }
        });
        return endpoints;
    }
}
