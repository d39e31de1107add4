using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>Warnings and errors as lines on standard error. Only an internal error comes with a stack trace.</summary>
internal static partial class PlainLog
{
    private const string Name = "plain";

    public static void AddPlainLog(this ILoggingBuilder logging)
    {
        logging
            .ClearProviders()
            .SetMinimumLevel(LogLevel.Warning)
            .AddConsoleFormatter<Formatter, ConsoleFormatterOptions>()
            .AddConsole(options =>
            {
                options.FormatterName = Name;
                options.LogToStandardErrorThreshold = LogLevel.Trace;
            });

        // The command reports a failed start itself. The others warn of what is intended, or log what any caller can
        // provoke.
        logging
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Identity", LogLevel.Error)
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Error)
            .AddFilter("Quartz", LogLevel.Critical);
    }

    [LoggerMessage(LogLevel.Warning, "{Message}")]
    public static partial void LogWarning(this ILogger log, string message, Exception? error = null);

    /// <summary>What a log may say of an error.</summary>
    public static string Describe(Exception? error)
    {
        if (error is null)
        {
            return "";
        }

        var cause = error.GetBaseException();
        if (Database.IsOutage(error) || DiskFailures.IsFull(error))
        {
            return " " + cause.Message.ReplaceLineEndings(" ");
        }

        // The message is left out, because it may quote a patient's value.
        return $"\n{cause.GetType()}\n{cause.StackTrace}";
    }

    private sealed class Formatter() : ConsoleFormatter(PlainLog.Name)
    {
        public override void Write<TState>(
            in LogEntry<TState> logEntry,
            IExternalScopeProvider? scopeProvider,
            TextWriter textWriter
        )
        {
            var message = logEntry.Formatter(logEntry.State, logEntry.Exception);
            textWriter.WriteLine($"{DateTime.UtcNow:u} {message}{Describe(logEntry.Exception)}");
        }
    }
}
