using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Hosting.WindowsServices;

namespace PredictionWeb.Hosting;

/// <summary>What a server and a worker both have: a log, metrics, and the ability to run as a service.</summary>
internal static class Operations
{
    public static void AddOperations(this IHostApplicationBuilder builder, Settings settings)
    {
        var services = builder.Services;
        services.AddWindowsService(service => service.ServiceName = nameof(PredictionWeb));
        AddSystemdNotification(services);

        // This removes the Windows service's own logger, which would write the messages of exceptions.
        builder.Logging.AddPlainLog();
        if (OperatingSystem.IsWindows() && WindowsServiceHelpers.IsWindowsService())
        {
            services.AddSingleton<ILoggerProvider, WindowsEventLog>();
        }

        if (settings.MetricsEndpoint is { } collector)
        {
            services.AddMetricsExport(collector);
        }
    }

    /// <summary><c>AddSystemd</c> would also change the log's format to one with the messages of exceptions.</summary>
    private static void AddSystemdNotification(IServiceCollection services)
    {
        var notifier = new SystemdNotifier();
        if (notifier.IsEnabled && OperatingSystem.IsLinux())
        {
            services.AddSingleton<ISystemdNotifier>(notifier).AddSingleton<IHostLifetime, SystemdLifetime>();
        }
    }
}
