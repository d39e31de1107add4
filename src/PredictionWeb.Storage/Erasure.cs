namespace PredictionWeb.Storage;

/// <summary>
/// Removes the bytes of deleted cohorts from the database's files, and remembers when that has to be tried again.
/// </summary>
public sealed class Erasure(Database database)
{
    public const string PendingMessage =
        "The cohort is deleted, but its bytes are not yet erased from the database's files, "
        + "because the disk is full or the database is busy. The server keeps trying, and logs when it has finished.";

    private readonly Lock turn = new();
    private Task latest = Task.CompletedTask;

    /// <summary>Why the latest attempt failed; null if nothing is left to erase.</summary>
    public Exception? Obstacle { get; private set; }

    /// <summary>False if the bytes remain.</summary>
    public Task<bool> TryAsync(CancellationToken cancellation)
    {
        // Attempts run in turn, so that an earlier success cannot hide a later failure.
        lock (turn)
        {
            var attempt = TryAfterAsync(latest, cancellation);
            latest = attempt;
            return attempt;
        }
    }

    private async Task<bool> TryAfterAsync(Task earlier, CancellationToken cancellation)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        try
        {
            await database.EraseDeletedAsync(cancellation);
            Obstacle = null;
            return true;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            Obstacle = error;
            return false;
        }
    }
}
