using Microsoft.Data.Sqlite;
using Npgsql;
using SQLitePCL;

namespace PredictionWeb.Storage;

/// <summary>Recognises a write that failed for lack of disk space.</summary>
public static class DiskFailures
{
    /// <summary>SQLite reports an exhausted quota or file size limit as <c>SQLITE_IOERR_WRITE</c>.</summary>
    private const int SqliteWriteFailed = 778;

    /// <summary><c>SQLITE_IOERR_SHMSIZE</c>: the index of the write-ahead log cannot grow.</summary>
    private const int SqliteIndexCannotGrow = 4874;

    private const int UnixNoSpace = 28;
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    public static bool IsFull(Exception? error) =>
        error switch
        {
            null => false,
            SqliteException { SqliteErrorCode: raw.SQLITE_FULL } => true,
            SqliteException { SqliteExtendedErrorCode: SqliteWriteFailed or SqliteIndexCannotGrow } => true,
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } => true,
            IOException { HResult: UnixNoSpace or WindowsDiskFull } => true,
            _ => IsFull(error.InnerException),
        };
}
