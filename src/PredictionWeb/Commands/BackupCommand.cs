using System.CommandLine;
using PredictionWeb.Storage;

namespace PredictionWeb.Commands;

/// <summary><c>backup</c>: copies the SQLite database.</summary>
internal sealed class BackupCommand(Terminal terminal)
{
    private readonly Option<string> output = Flags.File(
        "--out",
        "The copy to write, which must not exist yet. It holds the cohorts."
    );

    public Command Create()
    {
        var command = new Command("backup", "Copy the SQLite database, even while the server runs.") { output };
        return command.WithStore<Database>(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, Database database)
    {
        var path = parsed.GetRequiredValue(output);
        OutputFiles.Check(path);
        if (Path.Exists(path))
        {
            throw new RefusalException(
                $"{Prose.Quote(path)} exists, and a backup never replaces a file. Choose another name."
            );
        }

        if (database is not SqliteDatabase sqlite)
        {
            throw new RefusalException("The data are in PostgreSQL. Back them up with pg_dump.");
        }

        await sqlite.BackUpAsync(path);
        terminal.Line($"Wrote {path}.");
    }
}
