using System.Diagnostics;
using System.Text.RegularExpressions;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

/// <summary>A server or a worker as a process of its own, which a test can kill.</summary>
internal sealed partial class Node : IDisposable
{
    private readonly Process process;
    private readonly Task<string> errors;

    private Node(Process process) => (this.process, errors) = (process, process.StandardError.ReadToEndAsync());

    public string Url { get; private set; } = "";

    public static Task<Node> ServeAsync(TestDatabase database) =>
        StartAsync(database, "serve", "--urls", "http://127.0.0.1:0");

    public static Task<Node> WorkAsync(TestDatabase database) => StartAsync(database, "worker");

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
        return (process.ExitCode, await errors);
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static async Task<Node> StartAsync(TestDatabase database, params string[] args)
    {
        var start = Cli.Process(args);
        Array.ForEach(database.Settings, setting =>
            start.Environment[Limits.EnvironmentPrefix + setting.Key] = setting.Value
        );
        start.Environment["TMPDIR"] = Directory.CreateDirectory(Path.Combine(database.Folder, "temporary")).FullName;
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        var node = new Node(Process.Start(start)!);
        node.Url = Address()
            .Match(await node.ReadLineAsync() ?? throw new InvalidOperationException(await node.errors))
            .Value;
        return node;
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();
}
