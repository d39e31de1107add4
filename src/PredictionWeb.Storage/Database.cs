using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.Logging;

namespace PredictionWeb.Storage;

/// <summary>Where everything is kept.</summary>
public abstract class Database : IDisposable
{
    /// <summary>A database server does not tell its free space, so a failed write counts for this long.</summary>
    private static readonly TimeSpan FailedWriteMemory = TimeSpan.FromMinutes(1);

    private DateTime lastFailedWrite;

    protected Database() => Erasure = new(this);

    public Erasure Erasure { get; }

    public virtual bool IsDiskFull => DateTime.UtcNow - lastFailedWrite < FailedWriteMemory;

    /// <summary>For people; it never holds a password.</summary>
    public abstract string Description { get; }

    protected abstract string Remedy { get; }

    public abstract Tables Open();

    /// <summary>Creates the database, or migrates it to this release. Several processes may do so at once.</summary>
    public async Task PrepareAsync(CancellationToken cancellation)
    {
        try
        {
            using var migrationLock = await LockForMigrationAsync(cancellation);
            await using var tables = Open();
            var known = tables.Database.GetMigrations().ToList();
            var applied = (await tables.Database.GetAppliedMigrationsAsync(cancellation)).ToList();
            if (applied.Except(known).Any())
            {
                throw new RefusalException(
                    $"A later release of PredictionWeb has upgraded {Description}. "
                        + "Run that release, or restore a backup from before the upgrade."
                );
            }

            if (known.Except(applied).Any())
            {
                await MigrateAsync(tables, cancellation);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || IsOutage(error))
        {
            var reason = error.GetBaseException().Message.TrimEnd('.');
            throw new IOException($"PredictionWeb cannot use {Description}: {reason}. {Remedy}", error);
        }
    }

    /// <summary>Whether the database failed, as opposed to the code that called it.</summary>
    public static bool IsOutage(Exception? error) =>
        error is not null
        && (error is DbException or System.Net.Sockets.SocketException || IsOutage(error.InnerException));

    public abstract void Dispose();

    /// <summary>Removes what deleted rows have left in the database's files, as far as the provider allows.</summary>
    protected internal abstract Task EraseDeletedAsync(CancellationToken cancellation);

    /// <summary>Options under which every query that meets a full disk is noticed, whoever runs it.</summary>
    protected DbContextOptionsBuilder WatchedOptions() =>
        new DbContextOptionsBuilder().LogTo((_, level) => level >= LogLevel.Error, NoteFullDisk);

    /// <summary>
    /// Waits until no other process is preparing the database. The lock is released when the process ends, even if it
    /// is killed.
    /// </summary>
    protected abstract Task<IDisposable> LockForMigrationAsync(CancellationToken cancellation);

    protected virtual Task MigrateAsync(Tables tables, CancellationToken cancellation) =>
        tables.Database.MigrateAsync(cancellation);

    private void NoteFullDisk(EventData entry)
    {
        if (entry is IErrorEventData failure && DiskFailures.IsFull(failure.Exception))
        {
            lastFailedWrite = DateTime.UtcNow;
        }
    }
}
