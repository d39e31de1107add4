using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>Logs a full disk, and finishes the erasure of deleted cohorts as soon as that is possible.</summary>
public sealed class StorageWatch(Database database, ILogger<StorageWatch> log) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private bool wasDiskFull;
    private bool wasErasurePending;

    public bool HasFault => database.IsDiskFull || database.Erasure.Obstacle is not null;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            // An earlier process may have stopped between a deletion and its erasure.
            await database.Erasure.TryAsync(stoppingToken);
            using var timer = new PeriodicTimer(Interval);
            while (await timer.WaitForNextTickAsync(stoppingToken))
            {
                ReportDisk();
                await FinishErasureAsync(stoppingToken);
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // The next start erases whatever is left.
        }
    }

    private void ReportDisk()
    {
        var isDiskFull = database.IsDiskFull;
        if (isDiskFull && !wasDiskFull)
        {
            log.LogWarning($"The disk of {database.Description} is full. Changes fail until you free some space.");
        }
        else if (wasDiskFull && !isDiskFull)
        {
            log.LogWarning($"There is no further sign that the disk of {database.Description} is full.");
        }

        wasDiskFull = isDiskFull;
    }

    private async Task FinishErasureAsync(CancellationToken cancellation)
    {
        var obstacle = database.Erasure.Obstacle;
        if (obstacle is not null && !wasErasurePending)
        {
            log.LogWarning("The bytes of deleted cohorts cannot be erased yet. The server keeps trying.", obstacle);
            wasErasurePending = true;
        }

        if (wasErasurePending && await database.Erasure.TryAsync(cancellation))
        {
            log.LogWarning("The bytes of deleted cohorts are now erased.");
            wasErasurePending = false;
        }
    }
}
