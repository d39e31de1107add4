namespace PredictionWeb.Services;

/// <summary>The server has no room for this work now. The same request can succeed later.</summary>
internal sealed class BusyException(string reason)
    : Exception($"The server is busy. {reason} Try again in {Prose.Count(RetrySeconds, "second")}.")
{
    public const int RetrySeconds = 10;
}
