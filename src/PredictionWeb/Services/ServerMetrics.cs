using System.Diagnostics.Metrics;

namespace PredictionWeb.Services;

/// <summary>
/// The meter of this process's own instruments. A tag holds one of a few fixed words, and never a caller's text.
/// </summary>
public sealed class ServerMetrics(IMeterFactory meters)
{
    public const string MeterName = "PredictionWeb";

    public Meter Meter { get; } = meters.Create(MeterName);
}
