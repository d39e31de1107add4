using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace PredictionWeb.Tests.Access;

/// <summary>A provider, and a server under a path base whose calculators need a role from that provider.</summary>
public sealed class SignOnServer : IAsyncLifetime
{
    public const string PathBase = "/prognosis";

    internal IdentityProvider Provider { get; } = new();

    internal TestServer Server { get; private set; } = default!;

    /// <summary>Each message that the server logs, with its exception.</summary>
    public ConcurrentQueue<string> Log { get; } = [];

    public string Url => Server.Url + PathBase;

    public (string Key, string Value)[] Settings =>
        [
            ("PathBase", PathBase),
            ("ClinicSignIn", "true"),
            ("RunJobs", "false"),
            ("SignOn:Issuer", Provider.Url),
            ("SignOn:ClientId", IdentityProvider.ClientId),
            ("SignOn:ClientSecret", IdentityProvider.ClientSecret),
            ("SignOn:RoleClaim", "groups"),
            ("SignOn:AdminValues", IdentityProvider.AdminGroup),
            ("SignOn:ClinicValues", "surgery; " + IdentityProvider.ClinicGroup),
        ];

    public async Task InitializeAsync()
    {
        await Provider.StartAsync();
        Server = await TestServer.StartAsync(Settings);
        Server.Get<ILoggerFactory>().AddProvider(new Recorder(Log));
    }

    public async Task DisposeAsync()
    {
        await Server.DisposeAsync();
        await Provider.DisposeAsync();
    }

    private sealed class Recorder(ConcurrentQueue<string> messages) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => messages.Enqueue(formatter(state, exception) + exception);

        public void Dispose() { }
    }
}
