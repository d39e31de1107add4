using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace PredictionWeb.Storage;

/// <summary>One file in the data folder, which only its owner can read.</summary>
public sealed class SqliteDatabase : Database
{
    public const string FileName = "predictionweb.db";

    private const int MostCheckpoints = 600;
    private const long LeastFreeBytes = 1 << 20;

    private static readonly TimeSpan LockRetryDelay = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CheckpointRetryDelay = TimeSpan.FromMilliseconds(100);

    private readonly string folder;
    private readonly string connectionString;
    private readonly DbContextOptions options;

    public SqliteDatabase(string folder)
    {
        this.folder = Path.GetFullPath(folder);

        // Only one connection writes at a time, and storing a large upload takes long.
        connectionString = new SqliteConnectionStringBuilder { DataSource = FilePath, DefaultTimeout = 300 }.ToString();
        options = WatchedOptions().UseSqlite(connectionString).AddInterceptors(SecureDelete.Instance).Options;
    }

    public string FilePath => Path.Combine(folder, FileName);

    public override string Description => $"the database {FilePath}";

    public override bool IsDiskFull => base.IsDiskFull || HasNoFreeSpace();

    protected override string Remedy =>
        "Check the folder's permissions and free space, restore a backup if the file is damaged, "
        + "or choose another folder with --data-dir.";

    public override Tables Open() => new SqliteTables(options);

    /// <summary>
    /// Waits for a lock that one process holds at a time, and that the system frees if that process dies.
    /// </summary>
    public async Task<IDisposable> LockAsync(string name, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, name + ".lock");
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                await Task.Delay(LockRetryDelay, cancellation);
            }
        }
    }

    /// <summary>Writes a consistent copy, whole or not at all, even while the server runs.</summary>
    public Task BackUpAsync(string path) => PrivateFiles.CreateWholeAsync(Path.GetFullPath(path), async draft =>
        {
            await using var tables = Open();
            await tables.Database.ExecuteSqlAsync($"VACUUM INTO {draft}");
        });

    public override void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
    }

    protected internal override async Task EraseDeletedAsync(CancellationToken cancellation)
    {
        await using var connection = new SqliteConnection(connectionString);
        await connection.OpenAsync(cancellation);
        await using var checkpoint = new SqliteCommand("PRAGMA wal_checkpoint(TRUNCATE)", connection);

        // It answers 1, and does not wait, while another connection uses the log.
        for (var attempt = 0; await checkpoint.ExecuteScalarAsync(cancellation) is not 0L; attempt++)
        {
            if (attempt == MostCheckpoints)
            {
                throw new SqliteException("Another process is using the database.", SQLitePCL.raw.SQLITE_BUSY);
            }

            await Task.Delay(CheckpointRetryDelay, cancellation);
        }
    }

    protected override async Task<IDisposable> LockForMigrationAsync(CancellationToken cancellation)
    {
        PrivateFiles.CreateFolder(folder);
        var migrationLock = await LockAsync("migration", cancellation);
        try
        {
            if (!File.Exists(FilePath))
            {
                await PrivateFiles.CreateWholeAsync(FilePath, WriteHeaderAsync);
            }

            RequireContent();

            // A restored backup is not in WAL mode. The write that follows finds a read-only file now, and not at the
            // first upload.
            await using var tables = Open();
            await tables.Database.ExecuteSqlRawAsync(
                "PRAGMA journal_mode = WAL; PRAGMA user_version = 0",
                cancellation
            );
            return migrationLock;
        }
        catch
        {
            migrationLock.Dispose();
            throw;
        }
    }

    protected override async Task MigrateAsync(Tables tables, CancellationToken cancellation)
    {
        // EF's own lock is a row, which a killed process would leave behind for ever.
        await tables.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
        await base.MigrateAsync(tables, cancellation);
    }

    /// <summary>A new database has a header from the start, so that an empty file is always a fault.</summary>
    private static async Task WriteHeaderAsync(string path)
    {
        var unpooled = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false };
        await using var connection = new SqliteConnection(unpooled.ToString());
        await connection.OpenAsync();
        await using var write = new SqliteCommand("PRAGMA user_version = 0", connection);
        await write.ExecuteNonQueryAsync();
    }

    /// <summary>SQLite would take an empty file for a new database.</summary>
    private void RequireContent()
    {
        // The file is not opened here, because closing it would release this process's SQLite locks.
        var target = File.ResolveLinkTarget(FilePath, returnFinalTarget: true)?.FullName ?? FilePath;
        if (new FileInfo(target).Length == 0)
        {
            throw new RefusalException(
                $"The database {FilePath} is an empty file, as a failed backup or copy leaves it. "
                    + "Restore a complete backup, or delete the file to start a new installation."
            );
        }
    }

    private bool HasNoFreeSpace()
    {
        try
        {
            return new DriveInfo(folder).AvailableFreeSpace < LeastFreeBytes;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Not every file system tells its free space.
            return false;
        }
    }

    /// <summary>Makes SQLite overwrite what is deleted.</summary>
    private sealed class SecureDelete : DbConnectionInterceptor
    {
        public static SecureDelete Instance { get; } = new();

        public override void ConnectionOpened(DbConnection connection, ConnectionEndEventData eventData)
        {
            using var command = connection.CreateCommand();
            command.CommandText = "PRAGMA secure_delete = ON";
            command.ExecuteNonQuery();
        }

        public override Task ConnectionOpenedAsync(
            DbConnection connection,
            ConnectionEndEventData eventData,
            CancellationToken cancellationToken = default
        )
        {
            ConnectionOpened(connection, eventData);
            return Task.CompletedTask;
        }
    }
}
