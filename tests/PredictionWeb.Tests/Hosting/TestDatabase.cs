using System.Runtime.CompilerServices;
using Npgsql;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Hosting;

public sealed class PostgresFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(TestDatabase.Superuser is not null, TestDatabase.Needs, test);

/// <summary>A new, empty database that outlives the servers which use it.</summary>
internal sealed class TestDatabase : IAsyncDisposable
{
    public const string Needs =
        "This test needs a PostgreSQL server. Set PREDICTIONWEB_TEST_POSTGRES to a superuser's connection string, as .ci/run does.";

    private readonly Scratch scratch = new();

    private TestDatabase(string? name)
    {
        Name = name;
        Postgres = name is null
            ? ""
            : new NpgsqlConnectionStringBuilder(Superuser) { Database = name }.ConnectionString;
        Database = name is null ? new SqliteDatabase(Folder) : new PostgresDatabase(Postgres);
    }

    public static string? Superuser { get; } =
        Environment.GetEnvironmentVariable("PREDICTIONWEB_TEST_POSTGRES") is [_, ..] text ? text : null;

    /// <summary>Null for SQLite.</summary>
    public string? Name { get; }

    public string Postgres { get; }

    public string Folder => scratch.Folder;

    public Database Database { get; }

    public (string Key, string Value)[] Settings => [("DataDir", Folder), ("Postgres", Postgres)];

    public static TestDatabase OnSqlite() => new(null);

    public static async Task<TestDatabase> OnPostgresAsync()
    {
        Assert.True(Superuser is not null, Needs);
        var name = "predictionweb_" + Names.NewId();
        await RunAsync($"CREATE DATABASE {name}");
        return new(name);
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
}
