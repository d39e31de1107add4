using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using PredictionWeb.Commands;

namespace PredictionWeb.Benchmarks;

/// <summary>Ordinary predictions and health checks during each heavy load, on a server with a heap of 1 GB.</summary>
internal static class Crowd
{
    private const string HeapLimit = "0x40000000";
    private const int PredictionsPerLoad = 500;
    private const int PredictionsPerHealthCheck = 20;
    private const int WarmUpPredictions = 1000;

    private static readonly TimeSpan BetweenPredictions = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan BetweenCalls = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static async Task RunAsync()
    {
        var loads = CrowdLoad.All();
        var address = FreeLoopbackAddress();
        var data = Directory.CreateTempSubdirectory("predictionweb-");
        using var server = StartServer(address, data);
        try
        {
            using var clinic = new HttpClient { BaseAddress = address, Timeout = Patience };
            await WarmUpAsync(clinic, server);

            // A first round that is not reported lets the compiler finish.
            await MeasureAsync(loads[0], clinic);
            Console.WriteLine("| Load | Its answers | Median | 99th percentile | Failed predictions | Health checks |");
            Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
            foreach (var load in loads)
            {
                Console.WriteLine(await MeasureAsync(load, clinic));
            }

            server.Refresh();
            Console.WriteLine($"\nThe server's peak memory was {server.PeakWorkingSet64 / 1e6:N0} MB.");
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
            data.Delete(recursive: true);
        }
    }

    private static Uri FreeLoopbackAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, port: 0);
        listener.Start();
        return new($"http://{listener.LocalEndpoint}");
    }

    private static Process StartServer(Uri address, DirectoryInfo data)
    {
        string[] arguments = [typeof(Terminal).Assembly.Location, "serve", "--urls", $"http://{address.Authority}"];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true };
        start.Environment["DOTNET_GCHeapHardLimit"] = HeapLimit;
        start.Environment["PREDICTIONWEB_DataDir"] = data.FullName;
        start.Environment["PREDICTIONWEB_Postgres"] = "";
        var server = Process.Start(start)!;
        server.BeginOutputReadLine();
        return server;
    }

    private static async Task WarmUpAsync(HttpClient clinic, Process server)
    {
        while (!await IsHealthyAsync(clinic))
        {
            if (server.HasExited)
            {
                throw new InvalidOperationException("The server did not start.");
            }

            await Task.Delay(BetweenCalls);
        }

        for (var count = 0; count < WarmUpPredictions; count++)
        {
            await PredictAsync(clinic);
        }
    }

    /// <summary>Predictions start at a fixed rate, so a pause counts for all that it delays.</summary>
    private static async Task<string> MeasureAsync(CrowdLoad load, HttpClient clinic)
    {
        using var crowd = new HttpClient { BaseAddress = clinic.BaseAddress };
        using var end = new CancellationTokenSource();
        var answers = new ConcurrentBag<string>();
        var callers = Enumerable
            .Range(0, load.Callers)
            .Select(_ => CallAsync(load, crowd, answers, end.Token))
            .ToList();

        var predictions = new List<Task<Timing>>();
        var healthChecks = new List<Task<bool>>();
        using var ticks = new PeriodicTimer(BetweenPredictions);
        while (predictions.Count < PredictionsPerLoad && await ticks.WaitForNextTickAsync())
        {
            predictions.Add(PredictAsync(clinic));
            if (predictions.Count % PredictionsPerHealthCheck == 0)
            {
                healthChecks.Add(IsHealthyAsync(clinic));
            }
        }

        var timings = await Task.WhenAll(predictions);
        var health = await Task.WhenAll(healthChecks);
        await end.CancelAsync();
        await Task.WhenAll(callers);
        return Row(load, answers, timings, health);
    }

    private static string Row(CrowdLoad load, IEnumerable<string> answers, Timing[] timings, bool[] health)
    {
        var sorted = timings.Select(timing => timing.Milliseconds).Order().ToArray();
        string Percentile(double share) => $"{sorted[(int)Math.Ceiling(share * sorted.Length) - 1]:0} ms";

        var counts = answers.Order().CountBy(answer => answer).Select(count => $"{count.Value} × {count.Key}");
        string[] cells =
        [
            load.Title,
            string.Join(", ", counts.DefaultIfEmpty("none")),
            Percentile(0.5),
            Percentile(0.99),
            $"{timings.Count(timing => !timing.Succeeded)} of {timings.Length}",
            $"{health.Count(isHealthy => isHealthy)} of {health.Length} answered",
        ];
        return $"| {string.Join(" | ", cells)} |";
    }

    /// <summary>One caller, who repeats the load's request until the measurement ends.</summary>
    private static async Task CallAsync(
        CrowdLoad load,
        HttpClient crowd,
        ConcurrentBag<string> answers,
        CancellationToken end
    )
    {
        while (!end.IsCancellationRequested)
        {
            using var hangUp = CancellationTokenSource.CreateLinkedTokenSource(end);
            hangUp.CancelAfter(load.HangsUpAfter ?? Timeout.InfiniteTimeSpan);
            try
            {
                using var request = load.NewRequest();
                using var response = await crowd.SendAsync(
                    request,
                    HttpCompletionOption.ResponseHeadersRead,
                    hangUp.Token
                );
                await response.Content.CopyToAsync(Stream.Null, hangUp.Token);
                answers.Add($"status {(int)response.StatusCode}");
            }
            catch (Exception error) when (error is OperationCanceledException or HttpRequestException)
            {
                answers.Add(hangUp.IsCancellationRequested ? "left by the caller" : "broken");
            }

            await Task.Delay(BetweenCalls, CancellationToken.None);
        }
    }

    private static async Task<Timing> PredictAsync(HttpClient clinic)
    {
        var clock = Stopwatch.StartNew();
        using var request = CrowdLoad.Prediction(PredictionBenchmark.Request, CrowdLoad.Json);
        var succeeded = await SucceedsAsync(clinic.SendAsync(request));
        return new(clock.Elapsed.TotalMilliseconds, succeeded);
    }

    private static Task<bool> IsHealthyAsync(HttpClient clinic) => SucceedsAsync(clinic.GetAsync("/healthz"));

    private static async Task<bool> SucceedsAsync(Task<HttpResponseMessage> call)
    {
        try
        {
            using var response = await call;
            return response.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is OperationCanceledException or HttpRequestException)
        {
            return false;
        }
    }

    private sealed record Timing(double Milliseconds, bool Succeeded);
}
