using System.CommandLine;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Commands;

/// <summary>What the commands that open the database share. They may run while a server does.</summary>
internal static class StoreCommand
{
    /// <summary>The name under which the audit trail records a command.</summary>
    public static string Actor => $"{Names.Line(Environment.UserName)} at the command line";

    public static Option<string> RoleOption()
    {
        var option = new Option<string>("--role")
        {
            Description = "An admin may do everything; the clinic role only opens the calculators.",
            DefaultValueFactory = _ => "admin",
        };
        return option.AcceptOnlyFromAmong("admin", "clinic");
    }

    public static Role ParseRole(string name) => Enum.Parse<Role>(name, ignoreCase: true);

    public static string NameOf(Role role) => role.ToString().ToLowerInvariant();

    /// <summary>
    /// Gives a command the option <c>--data-dir</c>, and its work on a store. Most commands refuse to create a
    /// database, so that a mistyped folder is not treated as an empty one.
    /// </summary>
    public static Command WithStore<TStore>(
        this Command command,
        Func<ParseResult, TStore, Task> work,
        bool mayCreateDatabase = false
    )
        where TStore : notnull
    {
        var dataDirectory = Flags.DataDirectory();
        command.Add(dataDirectory);
        command.SetAction(RunAsync);
        return command;

        async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
        {
            await using var services = BuildServices(parsed.GetValue(dataDirectory));
            var database = services.GetRequiredService<Database>();
            if (!mayCreateDatabase)
            {
                RequireExisting(database);
            }

            await database.PrepareAsync(cancellation);
            await work(parsed, services.GetRequiredService<TStore>());
        }
    }

    private static ServiceProvider BuildServices(string? dataDirectory)
    {
        var settings = new Settings(new Dictionary<string, string?> { [nameof(Settings.DataDir)] = dataDirectory });
        var services = new ServiceCollection();
        services.AddStores(settings);
        return services.BuildServiceProvider();
    }

    private static void RequireExisting(Database database)
    {
        if (database is SqliteDatabase sqlite && !File.Exists(sqlite.FilePath))
        {
            throw new RefusalException(
                $"There is no database {sqlite.FilePath}. Give --data-dir the folder that the server uses."
            );
        }
    }
}
