using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PredictionWeb.Benchmarks;

/// <summary>The prediction route under wrk on loopback, beside an empty route, and while a fit runs.</summary>
internal static class Load
{
    private const string Route = "/api/v1/calculators/rotterdam-breast/predictions";

    public static async Task RunAsync(Registry registry)
    {
        await using var server = await Server.StartAsync();
        var script = Registry.Artifact("post.lua");
        await File.WriteAllTextAsync(
            script,
            $"wrk.method = 'POST'\nwrk.headers['Content-Type'] = 'application/json'\nwrk.body = '{PredictionBenchmark.Request}'\n"
        );
        async Task<double> Row(string title, double? empty, params string[] target)
        {
            var output = (
                await Run.OfAsync(["wrk", "--threads=1", "--connections=16", "--duration=10s", "--latency", .. target])
            ).Output;
            string Find(string pattern) => Regex.Match(output, pattern).Groups[1].Value;
            var rate = double.Parse(Find(@"Requests/sec:\s+(\S+)"));
            var errors = Find("((?:Non-2xx|Socket errors).*)");
            if (errors.Length > 0)
            {
                throw new InvalidOperationException($"Requests to {target[^1]} failed. {errors}");
            }

            if (title.Length > 0)
            {
                var median = Find(@"\s50%\s+(\S+)");
                var slowest = Find(@"\s99%\s+(\S+)");
                Console.WriteLine($"| {title} | {rate:N0} | {rate / empty:0.0%} | {median} | {slowest} |");
            }

            return rate;
        }

        // The first round of each lets the compiler finish.
        string[] nothing = [server.Url + Server.EmptyRoute];
        string[] predict = ["--script", script, server.Url + Route];
        await Row("", null, nothing);
        await Row("", null, predict);
        Console.WriteLine(
            "| Route | Requests a second | Of the empty route's | Median | 99th percentile |\n| --- | --- | --- | --- | --- |"
        );
        var most = await Row("Empty", null, nothing);
        await Row("Prediction", most, predict);

        using var admin = await server.AdminAsync();
        var fit = await StartLongFitAsync(admin, await registry.TiedAsync());
        await Row("Prediction, while a fit runs", most, predict);
        if (await StateAsync(admin, fit) is not "running" and var state)
        {
            throw new InvalidOperationException(
                $"The fit is {state}, so it did not run throughout. Use more patients."
            );
        }
    }

    private static async Task<string> StartLongFitAsync(HttpClient admin, string data)
    {
        static async Task<string> IdAsync(Task<HttpResponseMessage> call) =>
            (string)(await (await call).EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!["id"]!;
        var recipe = JsonNode.Parse(await File.ReadAllTextAsync(Registry.Recipe))!;
        recipe["validation"] = new JsonObject { ["folds"] = 50 };
        var cohort = await IdAsync(
            admin.PostAsync("cohorts", new ByteArrayContent(await File.ReadAllBytesAsync(data)))
        );
        var fit = await IdAsync(
            admin.PostAsJsonAsync(
                "fits",
                new
                {
                    cohort,
                    calculator = "registry",
                    recipe,
                }
            )
        );
        while (await StateAsync(admin, fit) == "queued")
        {
            await Task.Delay(100);
        }

        return fit;
    }

    private static async Task<string> StateAsync(HttpClient admin, string fit) =>
        (string)(await admin.GetFromJsonAsync<JsonNode>($"fits/{fit}"))!["state"]!;
}
