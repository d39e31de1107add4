using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>Changes what the clinic sees. When a call returns, this server already answers accordingly.</summary>
public sealed class Publisher(VersionStore versions, CalculatorCatalog catalog)
{
    /// <summary>False if there is no such version.</summary>
    public async Task<bool> PublishAsync(string name, int version, string actor)
    {
        // Reading it first refuses a version that could not be served.
        var found =
            await versions.FindAsync(name, version) is not null && await versions.PublishAsync(name, version, actor);
        await catalog.RefreshAsync();
        return found;
    }

    /// <summary>False if there is no such calculator.</summary>
    public async Task<bool> RetireAsync(string name, string actor)
    {
        var found = await versions.RetireAsync(name, actor);
        await catalog.RefreshAsync();
        return found;
    }
}
