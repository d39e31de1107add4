using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using PredictionWeb.Jobs;

namespace PredictionWeb.Hosting;

/// <summary>Sends metrics to an OpenTelemetry collector, by OTLP over HTTP.</summary>
internal static class MetricsExport
{
    private const string StandardPath = "/v1/metrics";

    /// <summary>ASP.NET Core labels a request with its route's template, and never with its address or query.</summary>
    private static readonly string[] Meters =
    [
        ServerMetrics.MeterName,
        "Microsoft.AspNetCore.Hosting",
        "Microsoft.AspNetCore.RateLimiting",
        "System.Runtime",
    ];

    public static void AddMetricsExport(this IServiceCollection services, Uri collector) =>
        services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("predictionweb").AddEnvironmentVariableDetector())
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Meters)
                    .AddInstrumentation<JobMetrics>()
                    .AddOtlpExporter(exporter => SendTo(collector, exporter))
            );

    private static void SendTo(Uri collector, OtlpExporterOptions exporter)
    {
        var hasPath = collector.AbsolutePath != "/";
        exporter.Endpoint = hasPath ? collector : new Uri(collector, StandardPath);
        exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
    }
}
