using System.Diagnostics;
using System.Text.Json.Nodes;
using PredictionWeb.Commands;
using PredictionWeb.Hosting;

namespace PredictionWeb.Tests.Commands;

/// <summary>One run of the command line.</summary>
internal sealed record Cli(int Status, string Out, string Error)
{
    public JsonNode Json =>
        Status == 0 ? JsonNode.Parse(Out)! : throw new InvalidOperationException($"Exit status {Status}: {Error}");

    public static async Task<Cli> RunAsync(params string[] args)
    {
        var output = new StringWriter();
        var error = new StringWriter();
        var status = await CommandLine.RunAsync(
            args,
            new(TextWriter.Synchronized(output), TextWriter.Synchronized(error))
        );
        return new(status, output.ToString(), error.ToString());
    }

    /// <summary>The executable as a process of its own, for tests that set its environment or kill it.</summary>
    public static ProcessStartInfo Process(params string[] args) =>
        new("dotnet", [typeof(CommandLine).Assembly.Location, .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public void AssertRefuses(params string[] words)
    {
        Assert.True(Status == CommandLine.Refused, $"Expected a refusal, got status {Status}: {Error}");
        Assert.DoesNotContain("\n   at ", Error);
        Assert.All(words, word => Assert.Contains(word, Error, StringComparison.OrdinalIgnoreCase));
    }
}
