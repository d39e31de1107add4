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

        await WriteAsync(sqlite, path);
        terminal.Line($"Wrote {path}.");
        await AuditAsync(database, path);
    }

    private static async Task WriteAsync(SqliteDatabase database, string path)
    {
        try
        {
            await database.BackUpAsync(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || Database.IsOutage(error))
        {
            var reason = error.GetBaseException().Message.TrimEnd('.');
            throw new IOException(
                $"The backup failed, and {Prose.Quote(path)} was not written: {reason}. "
                    + "Check the folder's permissions and free space. If the database is damaged, restore a backup.",
                error
            );
        }
    }

    /// <summary>The backup is good even if the database can no longer be written.</summary>
    private async Task AuditAsync(Database database, string path)
    {
        try
        {
            var subject = $"a backup to '{Names.Line(Path.GetFullPath(path))}'";
            await new AuditTrail(database).RecordAsync(StoreCommand.Actor, "exported", subject);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            terminal.ErrorLine($"The audit trail could not record the backup. {error.GetBaseException().Message}");
        }
    }
}
