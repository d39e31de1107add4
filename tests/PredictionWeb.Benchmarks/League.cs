using PredictionWeb.Commands;

namespace PredictionWeb.Benchmarks;

/// <summary>The accuracy of the default models beside R's, by cross-validation on real cohorts.</summary>
internal static class League
{
    public static async Task RunAsync()
    {
        var product = $"PREDICTIONWEB=dotnet '{typeof(Terminal).Assembly.Location}'";
        var run = await Run.OfAsync("env", product, "Rscript", Registry.Script("league/league.R"));
        Console.Write(run.Output);
    }
}
