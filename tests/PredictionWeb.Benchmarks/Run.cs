using System.Diagnostics;
using PredictionWeb.Commands;

namespace PredictionWeb.Benchmarks;

/// <summary>A finished process: its output, its time from start to exit, and its peak resident memory by GNU time.</summary>
internal sealed record Run(string Output, double Seconds, double Megabytes)
{
    public static async Task<Run> OfAsync(params string[] command)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo("time", ["--format=\n%M", .. command])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode != 0
            ? throw new InvalidOperationException($"{string.Join(' ', command)} failed: {await error}")
            : new(
                await output,
                clock.Elapsed.TotalSeconds,
                double.Parse((await error).Trim().Split('\n')[^1]) * 1024 / 1e6
            );
    }

    public string Cost => $"{Seconds:0.0} s, {Megabytes:N0} MB";

    public static Task<Run> OfFitAsync(int repeats, string data, string recipe) =>
        OfProductAsync(repeats, "fit", "--data", data, "--recipe", recipe, "--out", Registry.Artifact("registry.json"));

    /// <summary>The run of predictionweb with the median time.</summary>
    public static async Task<Run> OfProductAsync(int repeats, params string[] args)
    {
        var runs = new List<Run>();
        while (runs.Count < repeats)
        {
            runs.Add(await OfAsync(["dotnet", typeof(Terminal).Assembly.Location, .. args]));
        }

        return runs.OrderBy(run => run.Seconds).ElementAt(repeats / 2);
    }
}
