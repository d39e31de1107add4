using System.Net;
using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>
/// How a process is set up. Each setting is the environment variable <c>PREDICTIONWEB_Name</c>, unless a flag overrides
/// it.
/// </summary>
public sealed class Settings
{
    private static readonly string[] KnownNames =
    [
        nameof(DataDir),
        nameof(Postgres),
        nameof(RunJobs),
        nameof(ClinicSignIn),
        nameof(SignOn),
        nameof(PathBase),
        nameof(TrustedProxies),
        nameof(AccessLog),
        nameof(MetricsEndpoint),
    ];

    /// <summary><paramref name="overrides"/> that are null are ignored.</summary>
    public Settings(IReadOnlyDictionary<string, string?> overrides)
    {
        All = new ConfigurationBuilder()
            .AddEnvironmentVariables(Limits.EnvironmentPrefix)
            .AddInMemoryCollection(overrides.Where(setting => setting.Value is not null))
            .Build();
        Limits = Limits.From(All);
        RunJobs = ReadSwitch(nameof(RunJobs), defaultValue: true);
        ClinicSignIn = ReadSwitch(nameof(ClinicSignIn), defaultValue: false);
        SignOn = SignOnSettings.From(All);
        PathBase = ReadPathBase();
        TrustedProxies = ReadTrustedProxies();
        AccessLog = ReadSwitch(nameof(AccessLog), defaultValue: false);
        MetricsEndpoint = ReadMetricsEndpoint();
        RequireNoMisspeltName();
    }

    public IConfiguration All { get; }

    public Limits Limits { get; }

    public string DataDir => Text(nameof(DataDir)) ?? DefaultDataDir();

    /// <summary>A connection string. With one, nothing is kept in <see cref="DataDir"/>.</summary>
    public string? Postgres => Text(nameof(Postgres));

    /// <summary>Whether a server runs fits itself, or leaves them to workers.</summary>
    public bool RunJobs { get; }

    public bool ClinicSignIn { get; }

    /// <summary>Null if there are only local accounts.</summary>
    public SignOnSettings? SignOn { get; }

    public PathString PathBase { get; }

    /// <summary>The proxies, besides loopback, whose forwarded headers are trusted.</summary>
    public IPNetwork[] TrustedProxies { get; }

    /// <summary>Whether every request is logged, and not only those that fail on the server.</summary>
    public bool AccessLog { get; }

    /// <summary>The OpenTelemetry collector. Without one, no metrics leave the process.</summary>
    public Uri? MetricsEndpoint { get; }

    public Database OpenDatabase() =>
        Postgres is { } connection ? new PostgresDatabase(connection) : new SqliteDatabase(DataDir);

    private static string DefaultDataDir()
    {
        var applicationData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(applicationData, "predictionweb");
    }

    private string? Text(string key) => string.IsNullOrWhiteSpace(All[key]) ? null : All[key];

    private bool ReadSwitch(string key, bool defaultValue)
    {
        if (Text(key) is not { } text)
        {
            return defaultValue;
        }

        return bool.TryParse(text, out var value) ? value : throw Wrong(key, "true or false");
    }

    private PathString ReadPathBase()
    {
        var path = Text(nameof(PathBase))?.Trim('/');
        if (string.IsNullOrEmpty(path))
        {
            return PathString.Empty;
        }

        var isPlainPath = path.All(c => char.IsAsciiLetterOrDigit(c) || "-_./".Contains(c));
        return isPlainPath ? new("/" + path) : throw Wrong(nameof(PathBase), "a path such as /prognosis");
    }

    private Uri? ReadMetricsEndpoint()
    {
        if (Text(nameof(MetricsEndpoint)) is not { } text)
        {
            return null;
        }

        var isWebAddress =
            Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https";
        return isWebAddress
            ? address
            : throw Wrong(nameof(MetricsEndpoint), "an address such as http://collector:4318");
    }

    private IPNetwork[] ReadTrustedProxies()
    {
        var list = Text(nameof(TrustedProxies)) ?? "";
        return Array.ConvertAll(list.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries), ParseNetwork);
    }

    private IPNetwork ParseNetwork(string text)
    {
        if (IPNetwork.TryParse(text, out var network))
        {
            return network;
        }

        if (IPAddress.TryParse(text, out var address))
        {
            var addressBits = 8 * address.GetAddressBytes().Length;
            return new(address, addressBits);
        }

        throw Wrong(nameof(TrustedProxies), "addresses or networks, such as 10.0.0.5,10.1.0.0/16");
    }

    /// <summary>A misspelt <see cref="ClinicSignIn"/> would otherwise leave the clinic open to everyone.</summary>
    private void RequireNoMisspeltName()
    {
        var given = All.GetChildren().Select(setting => setting.Key);
        foreach (var key in given.Except(KnownNames, StringComparer.OrdinalIgnoreCase))
        {
            var suggestion = Prose.Suggestion(key, KnownNames);
            if (suggestion.Length > 0)
            {
                throw new RefusalException($"There is no setting {Limits.EnvironmentPrefix}{key}.{suggestion}");
            }
        }
    }

    private RefusalException Wrong(string key, string expected) =>
        new($"The setting {Limits.EnvironmentPrefix}{key} is {Prose.Quote(All[key]!)}. Make it {expected}.");
}
