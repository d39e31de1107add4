using System.Net;
using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>How a process is set up. Each setting is the environment variable <c>PREDICTIONWEB_Name</c>, unless a flag overrides it.</summary>
public sealed class Settings
{
    /// <summary><paramref name="overrides"/> that are null do not count.</summary>
    public Settings(IReadOnlyDictionary<string, string?> overrides)
    {
        All = new ConfigurationBuilder()
            .AddEnvironmentVariables(Limits.EnvironmentPrefix)
            .AddInMemoryCollection(overrides.Where(setting => setting.Value is not null))
            .Build();
        (Limits, RunJobs, ClinicSignIn) = (
            Limits.From(All),
            Switch(nameof(RunJobs), true),
            Switch(nameof(ClinicSignIn), false)
        );
        PathBase =
            Text(nameof(PathBase))?.Trim('/') is not [_, ..] path ? PathString.Empty
            : path.All(c => char.IsAsciiLetterOrDigit(c) || "-_./".Contains(c)) ? new("/" + path)
            : throw Wrong(nameof(PathBase), "a path such as /prognosis");
        TrustedProxies =
        [
            .. (Text(nameof(TrustedProxies)) ?? "")
                .Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(Network),
        ];

        // A slip in the name of this very setting would leave the clinic open.
        string[] known =
        [
            nameof(DataDir),
            nameof(Postgres),
            nameof(RunJobs),
            nameof(ClinicSignIn),
            nameof(PathBase),
            nameof(TrustedProxies),
        ];
        foreach (
            var key in All.GetChildren().Select(setting => setting.Key).Except(known, StringComparer.OrdinalIgnoreCase)
        )
        {
            if (Prose.Suggestion(key, known) is [_, ..] suggestion)
            {
                throw new RefusalException($"There is no setting {Limits.EnvironmentPrefix}{key}.{suggestion}");
            }
        }
    }

    public IConfiguration All { get; }

    public Limits Limits { get; }

    public string DataDir =>
        Text(nameof(DataDir))
        ?? Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "predictionweb"
        );

    /// <summary>A connection string. With one, nothing is kept in <see cref="DataDir"/>.</summary>
    public string? Postgres => Text(nameof(Postgres));

    /// <summary>Whether a server runs fits itself, or leaves them to workers.</summary>
    public bool RunJobs { get; }

    public bool ClinicSignIn { get; }

    public PathString PathBase { get; }

    /// <summary>Besides loopback, whose forwarded headers are believed.</summary>
    public IPNetwork[] TrustedProxies { get; }

    public Database OpenDatabase() =>
        Postgres is { } connection ? new PostgresDatabase(connection) : new SqliteDatabase(DataDir);

    private string? Text(string key) => string.IsNullOrWhiteSpace(All[key]) ? null : All[key];

    private bool Switch(string key, bool otherwise) =>
        Text(key) is not { } text ? otherwise
        : bool.TryParse(text, out var value) ? value
        : throw Wrong(key, "true or false");

    private IPNetwork Network(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new(address, 8 * address.GetAddressBytes().Length)
        : throw Wrong(nameof(TrustedProxies), "addresses or networks, such as 10.0.0.5,10.1.0.0/16");

    private RefusalException Wrong(string key, string expected) =>
        new($"The setting {Limits.EnvironmentPrefix}{key} is {Prose.Quote(All[key]!)}. Make it {expected}.");
}
