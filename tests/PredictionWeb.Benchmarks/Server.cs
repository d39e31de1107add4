using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using PredictionWeb.Hosting;
using PredictionWeb.Storage;

namespace PredictionWeb.Benchmarks;

/// <summary>The product's server inside this process, on a free loopback port, with one more route that does nothing.</summary>
internal sealed class Server(WebApplication app, DirectoryInfo data) : IAsyncDisposable
{
    public const string EmptyRoute = "/api/empty";

    public string Url => app.Urls.First();

    public static async Task<Server> StartAsync()
    {
        var data = Directory.CreateTempSubdirectory("predictionweb-");
        var app = WebApp.Build(
            new(
                new Dictionary<string, string?>
                {
                    ["Urls"] = "http://127.0.0.1:0",
                    ["DataDir"] = data.FullName,
                    ["Postgres"] = "",
                }
            )
        );
        app.MapGet(EmptyRoute, () => { }).AllowAnonymous();
        return new(await WebApp.StartAsync(app), data);
    }

    public async Task<HttpClient> AdminAsync() =>
        new()
        {
            BaseAddress = new(Url + "/api/v1/"),
            DefaultRequestHeaders =
            {
                Authorization = new(
                    "Bearer",
                    await app.Services.GetRequiredService<KeyStore>().AddAsync("benchmark", Role.Admin, "benchmark")
                ),
            },
        };

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        data.Delete(recursive: true);
    }
}
