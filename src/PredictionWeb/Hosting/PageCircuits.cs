using Microsoft.AspNetCore.Components.Server;

namespace PredictionWeb.Hosting;

/// <summary>What the server keeps of an open page whose connection is lost.</summary>
internal static class PageCircuits
{
    /// <summary>
    /// A circuit that was evicted is never resumed, because it would come back with new components and without the
    /// entries. The browser then loads the page again, and either restores the entries or says that they are gone.
    /// </summary>
    public static void Configure(CircuitOptions circuits, Limits limits)
    {
        circuits.DisconnectedCircuitRetentionPeriod = TimeSpan.FromSeconds(limits.DisconnectedPageSeconds);
        circuits.PersistedCircuitInMemoryMaxRetained = 0;
    }
}
