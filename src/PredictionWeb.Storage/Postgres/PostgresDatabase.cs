using Npgsql;

namespace PredictionWeb.Storage;

/// <summary>A PostgreSQL database, which any number of processes may share.</summary>
public sealed class PostgresDatabase : Database
{
    private readonly NpgsqlConnectionStringBuilder settings;
    private readonly DbContextOptions options;

    public PostgresDatabase(string connectionString)
    {
        try
        {
            settings = new(connectionString);
            ArgumentException.ThrowIfNullOrWhiteSpace(settings.Host);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new RefusalException(
                "The setting PREDICTIONWEB_Postgres is not a connection string. "
                    + "Write it as 'Host=...;Database=...;Username=...;Password=...'."
            );
        }

        // Merely trying Kerberos prints an error on a machine without its library.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        // No session holds any state, and behind PgBouncer a reset would reach another client's session.
        if (!settings.ShouldSerialize("No Reset On Close"))
        {
            settings.NoResetOnClose = true;
        }

        options = WatchedOptions().UseNpgsql(ConnectionString).Options;
    }

    public string ConnectionString => settings.ConnectionString;

    public override string Description =>
        $"the PostgreSQL database '{settings.Database ?? settings.Username}' on {settings.Host}:{settings.Port}";

    protected override string Remedy =>
        "Check that the server is running, that the database exists, and the setting PREDICTIONWEB_Postgres.";

    public override Tables Open() => new PostgresTables(options);

    public override void Dispose()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }

    protected internal override async Task EraseDeletedAsync(CancellationToken cancellation)
    {
        await using var tables = Open();
        tables.Database.SetCommandTimeout(TimeSpan.FromMinutes(10));
        await tables.Database.ExecuteSqlRawAsync("VACUUM \"CohortChunks\"", cancellation);
    }

    protected override async Task<IDisposable> LockForMigrationAsync(CancellationToken cancellation) =>
        await MigrationLock.AcquireAsync(ConnectionString, cancellation);
}
