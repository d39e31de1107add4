using System.Text;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Benchmarks;

/// <summary>One rotterdam-breast prediction at three times: all models, with intervals.</summary>
[MemoryDiagnoser]
public class PredictionBenchmark
{
    internal const string Request = """
        {"patient": {"age": 62, "size": "20-50", "grade": "3", "nodes": 2, "pgr": 40, "hormone_therapy": "yes", "chemotherapy": "no"}, "times": [3, 4, 5]}
        """;

    private readonly Calculator calculator = BuiltInCalculators.Find("rotterdam-breast")!;
    private readonly PredictionRequest request = StrictJson.Read<PredictionRequest>(
        Encoding.UTF8.GetBytes(Request),
        "request"
    );

    [Benchmark]
    public object Predict() => Predictor.Predict(calculator, request);

    internal static void Run()
    {
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance))
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(Registry.Artifact("BenchmarkDotNet"));
        var report = BenchmarkRunner.Run<PredictionBenchmark>(config).Reports.Single();
        Console.WriteLine(
            $"One prediction: {report.ResultStatistics!.Mean / 1e6:0.000} ms (standard deviation {report.ResultStatistics.StandardDeviation / 1e6:0.000}), "
                + $"{report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) / 1000:0} kB allocated."
        );
    }
}
