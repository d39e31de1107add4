using PredictionWeb.Storage;

namespace PredictionWeb.Services;

internal static class Polling
{
    /// <summary>
    /// Queries the database repeatedly until stopped. An outage is logged when it starts, with its
    /// <paramref name="consequence"/>, and when it ends.
    /// </summary>
    public static async Task RunAsync(
        Func<Task> query,
        Func<CancellationToken, Task> pause,
        ILogger log,
        string consequence,
        Action<bool>? reportFailure,
        CancellationToken stop
    )
    {
        var isFailing = false;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await query();
                if (isFailing)
                {
                    log.LogWarning("The database answers again.");
                }

                isFailing = false;
            }
            catch (Exception error)
            {
                if (!isFailing && !stop.IsCancellationRequested)
                {
                    var recovery = Database.IsOutage(error) ? "the database answers" : "this error stops";
                    log.LogWarning($"{consequence} until {recovery}.", error);
                }

                isFailing = true;
            }

            reportFailure?.Invoke(isFailing);
            await pause(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
