using System.CommandLine;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Commands;

/// <summary>The commands that look after the database: keys, accounts and backups. They may run while a server does.</summary>
internal static class StoreCommands
{
    private static string Actor => $"{Names.Line(Environment.UserName)} at the command line";

    public static Command Keys(Terminal terminal)
    {
        var (name, role) = (
            new Argument<string>("NAME") { Description = "The system that uses the key." },
            RoleOption()
        );
        return new("keys", "Add, list and revoke API keys.")
        {
            new Command("add", "Print a new key. It cannot be shown again.") { name, role }.With<KeyStore>(
                async (parsed, keys) =>
                    terminal.Line(await keys.AddAsync(parsed.GetRequiredValue(name), RoleOf(parsed, role), Actor)),
                creates: true
            ),
            new Command("list", "List the keys in use.").With<KeyStore>(
                async (_, keys) =>
                    terminal.Table(
                        ["Name", "Role", "Added", "By"],
                        (await keys.ListAsync()).Select(key =>
                            new[] { key.Name, Word(key.Role), $"{key.CreatedAt:u}", key.CreatedBy }
                        ),
                        textColumns: 4
                    )
            ),
            new Command("revoke", "Stop a key from working.") { name }.With<KeyStore>(
                async (parsed, keys) =>
                {
                    await keys.RevokeAsync(parsed.GetRequiredValue(name), Actor);
                    terminal.Line("The key is revoked.");
                }
            ),
        };
    }

    public static Command Accounts(Terminal terminal)
    {
        var (name, role) = (new Argument<string>("NAME") { Description = "The user name." }, RoleOption());
        return new("accounts", "Add, list and remove accounts, and reset passwords.")
        {
            new Command("add", "Add an account, and print its first password.") { name, role }.With<AccountStore>(
                async (parsed, accounts) =>
                    terminal.Line(await accounts.AddAsync(parsed.GetRequiredValue(name), RoleOf(parsed, role), Actor)),
                creates: true
            ),
            new Command("list", "List the accounts.").With<AccountStore>(
                async (_, accounts) =>
                    terminal.Table(
                        ["Name", "Role", "Locked until"],
                        (await accounts.ListAsync()).Select(own =>
                            new[]
                            {
                                own.UserName!,
                                Word(own.Role),
                                own.LockoutEnd > DateTimeOffset.UtcNow ? $"{own.LockoutEnd:u}" : "",
                            }
                        ),
                        textColumns: 3
                    )
            ),
            new Command("reset", "Print a new password, lift a lock-out and end the account's sessions.")
            {
                name,
            }.With<AccountStore>(
                async (parsed, accounts) =>
                    terminal.Line(await accounts.ResetAsync(parsed.GetRequiredValue(name), Actor))
            ),
            new Command("remove", "Remove an account.") { name }.With<AccountStore>(
                async (parsed, accounts) =>
                {
                    await accounts.RemoveAsync(parsed.GetRequiredValue(name), Actor);
                    terminal.Line("The account is removed.");
                }
            ),
        };
    }

    public static Command Backup(Terminal terminal)
    {
        var output = Flags.File("--out", "The copy to write, which must not exist yet. It holds the cohorts.");
        return new Command("backup", "Copy the SQLite database, even while the server runs.") { output }.With<Database>(
            async (parsed, database) =>
            {
                var path = parsed.GetRequiredValue(output);
                OutputFiles.Check(path);
                if (Path.Exists(path))
                {
                    throw new RefusalException(
                        $"{Prose.Quote(path)} exists, and a backup never replaces a file. Choose another name."
                    );
                }

                await (
                    database as SqliteDatabase
                    ?? throw new RefusalException("The data are in PostgreSQL. Back them up with pg_dump.")
                ).BackUpAsync(path);
                terminal.Line($"Wrote {path}.");
            }
        );
    }

    private static Option<string> RoleOption() =>
        new Option<string>("--role")
        {
            Description = "An admin may do everything; the clinic role only opens the calculators.",
            DefaultValueFactory = _ => "admin",
        }.AcceptOnlyFromAmong("admin", "clinic");

    private static Role RoleOf(ParseResult parsed, Option<string> role) =>
        Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true);

    private static string Word(Role role) => role.ToString().ToLowerInvariant();

    /// <summary>Only a command that <paramref name="creates"/> may start a new database, so that a mistyped folder is not taken for an empty one.</summary>
    private static Command With<TStore>(
        this Command command,
        Func<ParseResult, TStore, Task> work,
        bool creates = false
    )
        where TStore : notnull
    {
        var dataDirectory = Flags.DataDirectory();
        command.Add(dataDirectory);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var settings = new Settings(
                    new Dictionary<string, string?> { [nameof(Settings.DataDir)] = parsed.GetValue(dataDirectory) }
                );
                await using var services = new ServiceCollection().AddStores(settings).Services.BuildServiceProvider();
                var database = services.GetRequiredService<Database>();
                if (!creates && database is SqliteDatabase { FilePath: var path } && !File.Exists(path))
                {
                    throw new RefusalException(
                        $"There is no database {path}. Give --data-dir the folder that the server uses."
                    );
                }

                await database.PrepareAsync(cancellation);
                await work(parsed, services.GetRequiredService<TStore>());
            }
        );
        return command;
    }
}
