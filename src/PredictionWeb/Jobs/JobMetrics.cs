using System.Diagnostics.Metrics;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>How one run of a job ended. A run that was cancelled, or that will be repeated, is interrupted.</summary>
public enum JobOutcome
{
    Succeeded,
    Failed,
    Interrupted,
}

public sealed class JobMetrics
{
    private static readonly double[] BucketSeconds = [1, 5, 15, 60, 300, 900, 3600];

    private readonly Histogram<double> duration;

    public JobMetrics(ServerMetrics metrics, JobStore jobs)
    {
        duration = metrics.Meter.CreateHistogram(
            "predictionweb.job.duration",
            unit: "s",
            description: "The duration of each run of a job.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = BucketSeconds }
        );

        // The exporter asks on a thread of its own, and leaves the value out if the database fails.
        metrics.Meter.CreateObservableGauge(
            "predictionweb.jobs.unfinished",
            () => jobs.UnfinishedAsync().GetAwaiter().GetResult().Count,
            unit: "{job}",
            description: "The jobs that wait or run, in all processes."
        );
    }

    public void Record(Job job, JobOutcome outcome, TimeSpan elapsed) =>
        duration.Record(
            elapsed.TotalSeconds,
            new("kind", job.Kind),
            new("outcome", outcome.ToString().ToLowerInvariant())
        );
}
