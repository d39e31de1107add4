using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

/// <summary>A server or a worker as a process of its own, which a test can kill.</summary>
internal sealed partial class Node : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> errorLines = new();
    private readonly Task reading;

    private Node(Process process)
    {
        this.process = process;
        reading = ReadErrorsAsync();
    }

    public string Url { get; private set; } = "";

    /// <summary>What has been written to standard error so far.</summary>
    public string Errors => string.Join('\n', errorLines);

    public static Task<Node> ServeAsync(TestDatabase database, params (string Name, string Value)[] environment) =>
        StartAsync(database, ["serve", "--urls", "http://127.0.0.1:0"], environment);

    public static Task<Node> WorkAsync(TestDatabase database) => StartAsync(database, ["worker"], []);

    public Task WaitForErrorAsync(string words) =>
        Eventually.GetAsync(() => Task.FromResult(Errors), errors => errors.Contains(words));

    /// <summary>Makes writes beyond this size of a file fail, as on a full disk. Null lifts the limit.</summary>
    public async Task LimitFileSizeAsync(long? bytes)
    {
        var softLimit = bytes is null ? "unlimited" : $"{bytes}";
        using var limit = Process.Start("prlimit", [$"--pid={process.Id}", $"--fsize={softLimit}:"]);
        await limit.WaitForExitAsync();
        Assert.Equal(0, limit.ExitCode);
    }

    public async Task<string?> ReadLineAsync() =>
        await process.StandardOutput.ReadLineAsync().WaitAsync(Eventually.Patience);

    /// <summary>SIGKILL: the process gets no chance to tidy up.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>SIGTERM. Gives the exit status, and all that was written to standard error.</summary>
    public async Task<(int Status, string Errors)> StopAsync()
    {
        using var signal = Process.Start("sh", ["-c", $"kill {process.Id}"]);
        await process.WaitForExitAsync().WaitAsync(Eventually.Patience);
        await reading;
        return (process.ExitCode, Errors);
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static async Task<Node> StartAsync(
        TestDatabase database,
        string[] args,
        (string Name, string Value)[] environment
    )
    {
        var start = Cli.Process(args);
        IgnoreFileSizeSignal(start);
        foreach (var (key, value) in database.Settings)
        {
            start.Environment[Limits.EnvironmentPrefix + key] = value;
        }

        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        start.Environment["TMPDIR"] = Directory.CreateDirectory(Path.Combine(database.Folder, "temporary")).FullName;
        start.Environment["DOTNET_EnableDiagnostics"] = "0";

        // Mapping each compiled method twice slows the start, and counts towards a limit on the size of files.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        var node = new Node(Process.Start(start)!);
        if (await node.ReadLineAsync() is not { } announcement)
        {
            await node.reading;
            throw new InvalidOperationException(node.Errors);
        }

        node.Url = Address().Match(announcement).Value;
        return node;
    }

    /// <summary>The signal would end the process where a write should merely fail.</summary>
    private static void IgnoreFileSizeSignal(ProcessStartInfo start)
    {
        start.ArgumentList.Insert(0, "-c");
        start.ArgumentList.Insert(1, $"trap '' XFSZ; exec {start.FileName} \"$@\"");
        start.ArgumentList.Insert(2, start.FileName);
        start.FileName = "sh";
    }

    private async Task ReadErrorsAsync()
    {
        while (await process.StandardError.ReadLineAsync().ConfigureAwait(false) is { } line)
        {
            errorLines.Enqueue(line);
        }
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();
}
