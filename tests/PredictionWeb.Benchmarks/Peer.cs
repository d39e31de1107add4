namespace PredictionWeb.Benchmarks;

/// <summary>A fit in R. Its script prints the seconds that it took, reading excluded, and one estimate.</summary>
internal static class Peer
{
    private const int MostRuns = 4;
    private const double LongRunSeconds = 60;

    /// <summary>A short fit is run four times, with BLAS on one thread and on all, and its best time counts.</summary>
    public static async Task<Run> RunAsync(string peer, string data)
    {
        var runs = new List<Run>();
        while (runs.Count < MostRuns && runs.All(run => run.Seconds < LongRunSeconds))
        {
            var threads = runs.Count % 2 == 0 ? 1 : Environment.ProcessorCount;
            runs.Add(await RunOnceAsync(peer, data, threads));
        }

        return runs.MinBy(run => run.Seconds)!;
    }

    public static async Task<Run> RunOnceAsync(string peer, string data, int threads = 1)
    {
        var run = await Run.OfAsync(
            "env",
            $"OPENBLAS_NUM_THREADS={threads}",
            "Rscript",
            Registry.Script("peers.R"),
            peer,
            data
        );
        var words = run.Output.Trim().Split('\n')[^1].Split(' ');
        return run with { Seconds = double.Parse(words[0]), Output = words[1] };
    }
}
