using Npgsql;

namespace PredictionWeb.Storage;

/// <summary>
/// An advisory lock that belongs to an open transaction. A session's lock would stay behind on the connection of a
/// pooler such as PgBouncer, which outlives this process.
/// </summary>
internal sealed class MigrationLock : IDisposable
{
    private const long Key = 0x5072656457656221;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly NpgsqlConnection connection;
    private NpgsqlTransaction? transaction;

    private MigrationLock(string connectionString) => connection = new(connectionString);

    public static async Task<MigrationLock> AcquireAsync(string connectionString, CancellationToken cancellation)
    {
        // The migration itself may need the only connection of this process's pool.
        var unpooled = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false };
        var migrationLock = new MigrationLock(unpooled.ConnectionString);
        try
        {
            await migrationLock.connection.OpenAsync(cancellation);
            while (!await migrationLock.TryAcquireAsync(cancellation))
            {
                await Task.Delay(RetryDelay, cancellation);
            }

            return migrationLock;
        }
        catch
        {
            migrationLock.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        using (connection)
        {
            transaction?.Dispose();
        }
    }

    /// <summary>It does not wait, because waiting processes could take every connection of a pooler.</summary>
    private async Task<bool> TryAcquireAsync(CancellationToken cancellation)
    {
        transaction = await connection.BeginTransactionAsync(cancellation);
        await using var command = new NpgsqlCommand(
            $"SET LOCAL idle_in_transaction_session_timeout = 0; SELECT pg_try_advisory_xact_lock({Key})",
            connection
        );
        var isAcquired = await command.ExecuteScalarAsync(cancellation) is true;
        if (!isAcquired)
        {
            await transaction.DisposeAsync();
            transaction = null;
        }

        return isAcquired;
    }
}
