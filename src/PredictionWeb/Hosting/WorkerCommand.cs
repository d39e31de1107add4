using System.CommandLine;
using PredictionWeb.Commands;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

internal static class WorkerCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("worker", "Run fits for the servers that share a PostgreSQL database.");
        command.SetAction((_, cancellation) => WorkAsync(terminal, cancellation));
        return command;
    }

    private static async Task WorkAsync(Terminal terminal, CancellationToken cancellation)
    {
        var settings = new Settings(new Dictionary<string, string?>());
        if (settings.Postgres is null)
        {
            throw new RefusalException(
                "A worker needs a shared PostgreSQL database: "
                    + $"set {Limits.EnvironmentPrefix}Postgres to its connection string. "
                    + "With SQLite, 'serve' runs the fits itself."
            );
        }

        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Configuration.AddEnvironmentVariables();
        builder.Logging.AddConfiguration(settings.All.GetSection("Logging"));
        builder.AddOperations(settings);
        builder.Services.AddStores(settings);
        builder.Services.AddJobRunner(settings, Environment.ProcessorCount);
        var host = builder.Build();
        var database = host.Services.GetRequiredService<Database>();
        await database.PrepareAsync(cancellation);
        terminal.Line($"PredictionWeb is running fits for {database.Description}. Press Ctrl+C to stop.");
        await host.RunAsync(cancellation);
    }
}
