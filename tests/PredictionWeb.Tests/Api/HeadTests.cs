namespace PredictionWeb.Tests.Api;

public class HeadTests(ClinicServer server) : IClassFixture<ClinicServer>
{
    [Theory]
    [InlineData("/", 200)]
    [InlineData("/calculators/thai-breast", 200)]
    [InlineData("/nothing", 404)]
    [InlineData("/healthz", 200)]
    [InlineData("/swagger/v1/swagger.json", 200)]
    [InlineData("/api/v1/calculators", 200)]
    [InlineData(ClinicServer.Rotterdam, 200)]
    [InlineData("/api/v1/cohorts", 401)]
    [InlineData(ClinicServer.Rotterdam + "/predictions", 405)]
    public async Task Head_is_answered_as_get_is_without_the_body(string path, int status)
    {
        using var request = new HttpRequestMessage(HttpMethod.Head, path);

        var head = await server.Client.SendAsync(request);
        var get = await server.Client.GetAsync(path);

        Assert.Equal(status, (int)head.StatusCode);
        Assert.Equal(get.StatusCode, head.StatusCode);
        Assert.Equal(get.Content.Headers.ContentType, head.Content.Headers.ContentType);
        Assert.Empty(await head.Content.ReadAsByteArrayAsync());
    }
}
