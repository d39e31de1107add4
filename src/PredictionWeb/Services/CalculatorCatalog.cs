using System.Collections.Concurrent;
using PredictionWeb.Inference.Published;
using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>
/// The calculators that the clinic sees. They are held in memory, so predictions continue while the database is
/// unavailable.
/// </summary>
public sealed class CalculatorCatalog(VersionStore versions, ILogger<CalculatorCatalog> log) : BackgroundService
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim refreshing = new(1);
    private readonly ConcurrentDictionary<(string Name, int Version), Calculator?> loaded = new();
    private HashSet<(string Name, int Version)> superseded = [];

    /// <summary>Raised, on any thread, after the live calculators have changed.</summary>
    public event Action? Changed;

    /// <summary>The centre's own calculators by name, then the built-in ones.</summary>
    public IReadOnlyList<Calculator> Live { get; private set; } = [];

    /// <summary>Whether the last query of the database failed, so that a change may have been missed.</summary>
    public bool IsStale { get; private set; }

    public Calculator? Find(string name) => Live.FirstOrDefault(calculator => Prose.SameName(calculator.Name, name));

    /// <summary>
    /// The live version, or the given one if it has ever been published. A retired calculator has neither.
    /// </summary>
    public async ValueTask<Calculator?> FindAsync(string name, int? version)
    {
        if (Find(name) is not { } live)
        {
            return null;
        }

        if (version is not { } number || number == live.Version)
        {
            return live;
        }

        return superseded.Contains((live.Name, number)) ? await LoadAsync(live.Name, number) : null;
    }

    /// <summary>
    /// Loads what has been published. A process calls it after its own change, and polls for those of others.
    /// </summary>
    public async Task RefreshAsync()
    {
        await refreshing.WaitAsync();
        try
        {
            var all = await versions.ListAsync();
            var live = await LoadLiveAsync(all);
            var earlier = all.Where(version => version.State == VersionState.Superseded);
            superseded = [.. earlier.Select(version => (version.Calculator, version.Version))];
            if (!live.SequenceEqual(Live, ReferenceEqualityComparer.Instance))
            {
                Live = live;
                Changed?.Invoke();
            }
        }
        finally
        {
            refreshing.Release();
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync(
            RefreshAsync,
            stop => Task.Delay(PollInterval, stop),
            log,
            "Published calculators stay as they are",
            failing => IsStale = failing,
            stoppingToken
        );

    private async Task<List<Calculator>> LoadLiveAsync(IEnumerable<VersionInfo> all)
    {
        // A calculator of the centre has the index -1, and so comes first.
        var builtIn = BuiltInCalculators.Names.ToList();
        var liveVersions = all.Where(version => version.State == VersionState.Live);
        var live = new List<Calculator>();
        foreach (var version in liveVersions.OrderBy(version => builtIn.IndexOf(version.Calculator)))
        {
            if (await LoadAsync(version.Calculator, version.Version) is { } calculator)
            {
                live.Add(calculator);
            }
        }

        return live;
    }

    private async ValueTask<Calculator?> LoadAsync(string name, int version)
    {
        if (loaded.TryGetValue((name, version), out var calculator))
        {
            return calculator;
        }

        try
        {
            calculator = await versions.FindAsync(name, version);
        }
        catch (RefusalException unreadable)
        {
            log.LogWarning(
                $"{VersionStore.Describe(name, version)} cannot be read, so it is not served. {unreadable.Message}"
            );
        }

        return loaded.GetOrAdd((name, version), calculator);
    }
}
