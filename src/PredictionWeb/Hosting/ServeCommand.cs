using System.CommandLine;
using PredictionWeb.Access;
using PredictionWeb.Commands;
using PredictionWeb.Storage;

namespace PredictionWeb.Hosting;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal) =>
        Configure(new("serve", "Serve the calculators, the admin pages and the API."), terminal);

    /// <summary>Makes a command serve. The root command does too, so that the word may be left out.</summary>
    public static Command Configure(Command command, Terminal terminal)
    {
        var urls = new Option<string>("--urls")
        {
            Description = $"Where to listen; separate several with ';'. By default {WebApp.DefaultUrl}.",
            HelpName = "URL",
        };
        var dataDirectory = Flags.DataDirectory();
        command.Add(urls);
        command.Add(dataDirectory);
        command.SetAction(
            (parsed, cancellation) =>
                ServeAsync(parsed.GetValue(urls), parsed.GetValue(dataDirectory), terminal, cancellation)
        );
        return command;
    }

    private static async Task ServeAsync(
        string? urls,
        string? dataDirectory,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var settings = new Settings(
            new Dictionary<string, string?> { ["Urls"] = urls, [nameof(Settings.DataDir)] = dataDirectory }
        );
        if (!settings.RunJobs && settings.Postgres is null)
        {
            throw new RefusalException(
                $"{Limits.EnvironmentPrefix}RunJobs is false, "
                    + "but only a PostgreSQL database can have workers, so no fit would ever run. Remove that setting."
            );
        }

        await using var app = await WebApp.StartAsync(settings, cancellation);
        await AnnounceAsync(app, settings, terminal);
        await app.WaitForShutdownAsync(cancellation);
    }

    private static async Task AnnounceAsync(WebApplication app, Settings settings, Terminal terminal)
    {
        var setUpPath = await app.Services.GetRequiredService<SetUpLink>().PathAsync();
        var addresses = Prose.List(app.Urls.Select(url => url + settings.PathBase));
        terminal.Line($"PredictionWeb is listening on {addresses}. Press Ctrl+C to stop.");
        terminal.Line($"Its data are in {app.Services.GetRequiredService<Database>().Description}.");
        if (setUpPath is not null)
        {
            // Under IIS the server may not know its address.
            var url = app.Urls.FirstOrDefault(WebApp.DefaultUrl);
            var address = url.Replace("://[::]", "://localhost").Replace("://0.0.0.0", "://localhost");
            terminal.Line(
                "There is no admin yet. To create one, open this link, which works once:\n"
                    + $"{address}{settings.PathBase}/{setUpPath}"
            );
        }
    }
}
