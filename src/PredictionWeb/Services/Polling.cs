using PredictionWeb.Storage;

namespace PredictionWeb.Services;

internal static class Polling
{
    /// <summary>Repeats a look at the database until stopped. An outage is logged when it starts and when it ends, with what holds <paramref name="meanwhile"/>.</summary>
    public static async Task RunAsync(
        Func<Task> look,
        Func<CancellationToken, Task> pause,
        ILogger log,
        string meanwhile,
        Action<bool>? failing,
        CancellationToken stop
    )
    {
        for (
            var failed = false;
            !stop.IsCancellationRequested;
            await pause(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
        )
        {
            try
            {
                await look();
                if (failed)
                {
                    log.LogWarning("The database answers again.");
                }

                failed = false;
            }
            catch (Exception error)
            {
                if (!failed && !stop.IsCancellationRequested)
                {
                    log.LogWarning(
                        $"{meanwhile} until {(Database.IsOutage(error) ? "the database answers" : "this fault has passed")}.",
                        error
                    );
                }

                failed = true;
            }

            failing?.Invoke(failed);
        }
    }
}
