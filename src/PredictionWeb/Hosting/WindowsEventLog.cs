using System.Runtime.Versioning;
using Microsoft.Extensions.Logging.EventLog;

namespace PredictionWeb.Hosting;

/// <summary>The log of a Windows service, which has no console. It says as little of errors as the console's.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsEventLog : ILoggerProvider
{
    private readonly EventLogLoggerProvider events = new(new EventLogSettings { SourceName = nameof(PredictionWeb) });

    public ILogger CreateLogger(string categoryName) => new Logger(events.CreateLogger(categoryName));

    public void Dispose() => events.Dispose();

    private sealed class Logger(ILogger events) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => events.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        )
        {
            var line = formatter(state, exception) + PlainLog.Describe(exception);
            events.Log(logLevel, eventId, line, exception: null, (text, _) => text);
        }
    }
}
