using System.Diagnostics.Metrics;

namespace PredictionWeb.Services;

/// <summary>Reports the state of the queues for costly predictions and batches.</summary>
internal sealed class QueueMetrics(Admission admission, ServerMetrics metrics) : IHostedService
{
    private volatile bool isStopped;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        var meter = metrics.Meter;
        meter.CreateObservableUpDownCounter("predictionweb.queue.running", () => Measure(queue => queue.Running));
        meter.CreateObservableUpDownCounter("predictionweb.queue.waiting", () => Measure(queue => queue.Waiting));
        meter.CreateObservableCounter("predictionweb.queue.refused", () => Measure(queue => queue.Refused));
        return Task.CompletedTask;
    }

    /// <summary>An exporter collects once more at shutdown, when the queues may already be disposed.</summary>
    public Task StopAsync(CancellationToken cancellationToken)
    {
        isStopped = true;
        return Task.CompletedTask;
    }

    private IEnumerable<Measurement<long>> Measure(Func<WorkQueue, long> count)
    {
        Measurement<long> Of(WorkQueue queue) =>
            new(count(queue), new KeyValuePair<string, object?>("queue", queue.Name));
        return isStopped ? [] : admission.Queues.Select(Of);
    }
}
