using System.Runtime.CompilerServices;
using Npgsql;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Hosting;

public sealed class PostgresFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(TestDatabase.Superuser is not null, TestDatabase.Needs, test);

public sealed class PgBouncerFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(TestDatabase.Pooler is not null, TestDatabase.NeedsPooler, test);

/// <summary>A new, empty database that outlives the servers which use it.</summary>
internal sealed class TestDatabase : IAsyncDisposable
{
    public const string Needs =
        "This test needs a PostgreSQL server. "
        + "Set PREDICTIONWEB_TEST_POSTGRES to a superuser's connection string, as .ci/run does.";

    public const string NeedsPooler =
        "This test needs PgBouncer in transaction mode, in front of the tests' PostgreSQL server. "
        + "Set PREDICTIONWEB_TEST_PGBOUNCER to its connection string, as .ci/run does.";

    private readonly Scratch scratch = new();

    private TestDatabase(string? name, string? server)
    {
        Name = name;
        Postgres = name is null ? "" : new NpgsqlConnectionStringBuilder(server) { Database = name }.ConnectionString;
        Database = name is null ? new SqliteDatabase(Folder) : new PostgresDatabase(Postgres);
    }

    public static string? Superuser { get; } = Variable("PREDICTIONWEB_TEST_POSTGRES");

    public static string? Pooler { get; } = Variable("PREDICTIONWEB_TEST_PGBOUNCER");

    /// <summary>Null for SQLite.</summary>
    public string? Name { get; }

    public string Postgres { get; }

    public string Folder => scratch.Folder;

    public Database Database { get; }

    public (string Key, string Value)[] Settings => [("DataDir", Folder), ("Postgres", Postgres)];

    public static TestDatabase OnSqlite() => new(null, null);

    public static Task<TestDatabase> OnPostgresAsync() => CreateAsync(Superuser);

    public static Task<TestDatabase> BehindPgBouncerAsync()
    {
        Assert.True(Pooler is not null, NeedsPooler);
        return CreateAsync(Pooler);
    }

    /// <summary>Runs a statement as the superuser, outside the test's own database.</summary>
    public static async Task<object?> RunAsync(string sql)
    {
        await using var connection = new NpgsqlConnection(new PostgresDatabase(Superuser!).ConnectionString);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        return await command.ExecuteScalarAsync();
    }

    public async ValueTask DisposeAsync()
    {
        Database.Dispose();
        scratch.Dispose();
        if (Name is not null)
        {
            await RunAsync($"DROP DATABASE {Name} WITH (FORCE)");
        }
    }

    private static async Task<TestDatabase> CreateAsync(string? server)
    {
        Assert.True(Superuser is not null, Needs);
        var name = "predictionweb_" + Names.NewId();
        await RunAsync($"CREATE DATABASE {name}");
        return new(name, server);
    }

    private static string? Variable(string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
