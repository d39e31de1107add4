using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace PredictionWeb.Tests.Hosting;

/// <summary>What a server writes to its log from now on.</summary>
internal sealed class RecordedLog : ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> lines = new();

    public RecordedLog(TestServer server) => server.Get<ILoggerFactory>().AddProvider(this);

    public string Text => string.Join('\n', lines);

    public async Task<string> LineWithAsync(string words)
    {
        await Eventually.GetAsync(() => Task.FromResult(Text), text => text.Contains(words));
        return lines.First(line => line.Contains(words));
    }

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
    ) => lines.Enqueue(formatter(state, exception) + PlainLog.Describe(exception));

    public void Dispose() => lines.Clear();
}
