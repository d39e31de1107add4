using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>
/// Records refused API keys in the audit trail. Each hour, the first refusal of each of a few callers gets an entry and
/// the others are only counted, so that a flood cannot fill the database.
/// </summary>
public sealed class RefusedKeys(AuditTrail audit, ILogger<RefusedKeys> log) : BackgroundService
{
    public const int MostCallersPerPeriod = 20;

    private const string Action = "was denied access to";

    private static readonly TimeSpan Period = TimeSpan.FromHours(1);

    private readonly Lock counting = new();
    private readonly HashSet<string> recordedCallers = [];
    private long unrecorded;

    public Task RecordAsync(string caller, string subject)
    {
        lock (counting)
        {
            var getsEntry = recordedCallers.Count < MostCallersPerPeriod && recordedCallers.Add(caller);
            if (!getsEntry)
            {
                unrecorded++;
                return Task.CompletedTask;
            }
        }

        return WriteAsync(caller, subject);
    }

    /// <summary>Records how many refusals got no entry, and starts a new period.</summary>
    public Task EndPeriodAsync()
    {
        long count;
        lock (counting)
        {
            count = unrecorded;
            unrecorded = 0;
            recordedCallers.Clear();
        }

        var subject = $"the API in {Prose.Count(count, "further request")} within the last hour";
        return count == 0 ? Task.CompletedTask : WriteAsync("a key", subject);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await Task.Delay(Period, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await EndPeriodAsync();
        }
    }

    private async Task WriteAsync(string actor, string subject)
    {
        try
        {
            await audit.RecordAsync(actor, Action, subject);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            log.LogWarning($"The audit trail could not record that {actor} {Action} {subject}.", error);
        }
    }
}
