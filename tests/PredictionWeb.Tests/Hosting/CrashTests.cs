using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests.Hosting;

/// <summary>The server is killed in the middle of each kind of change, and started again.</summary>
public sealed class CrashTests : IAsyncLifetime, IDisposable
{
    private static readonly string SlowRecipe = AdminClient.QuickRecipe.Replace(
        "\"models\"",
        "\"validation\": { \"folds\": 20 }, \"models\""
    );

    private TestDatabase database = default!;
    private Node server = default!;
    private AdminClient admin = default!;
    private string key = "";

    public Task InitializeAsync() => Task.CompletedTask;

    public void Dispose() => admin?.Dispose();

    public async Task DisposeAsync()
    {
        server?.Dispose();
        await (database?.DisposeAsync() ?? default);
    }

    [Fact]
    public Task On_SQLite_nothing_acknowledged_is_lost() => CrashEverywhereAsync(TestDatabase.OnSqlite());

    [PostgresFact]
    public async Task On_PostgreSQL_nothing_acknowledged_is_lost() =>
        await CrashEverywhereAsync(await TestDatabase.OnPostgresAsync());

    private async Task CrashEverywhereAsync(TestDatabase empty)
    {
        database = empty;
        await database.Database.PrepareAsync(default);
        key = await new KeyStore(database.Database).AddAsync("tests", Role.Admin, "tests");
        await StartAsync();
        var cohort = await admin.UploadAsync(AdminClient.Rotterdam);
        await DuringUploadsAsync(cohort);
        await DuringPublishingAsync(await DuringAFitAsync(cohort));
    }

    private async Task StartAsync()
    {
        server?.Dispose();
        admin?.Dispose();
        server = await Node.ServeAsync(database);
        admin = new(server.Url, key);
    }

    /// <summary>One upload has half arrived, and another is being written to the database.</summary>
    private async Task DuringUploadsAsync(string acknowledged)
    {
        var large = Encoding.UTF8.GetBytes(
            "time,note\n" + string.Concat(Enumerable.Repeat($"1,{new string('x', 200)}\n", 200_000))
        );
        var pipe = new System.IO.Pipelines.Pipe();
        var half = admin.PostAsync("cohorts?name=half", new StreamContent(pipe.Reader.AsStream()));
        var whole = admin.PostAsync("cohorts?name=large", new ByteArrayContent(large));
        await pipe.Writer.WriteAsync(large.AsMemory(0, 1 << 20));
        await Eventually.GetAsync(async () => whole.IsCompleted || await IsStoringAsync(), storing => storing);
        server.Kill();
        await pipe.Writer.CompleteAsync();
        await ((Task)Task.WhenAll(half, whole)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        Assert.Empty(Directory.GetFiles(Path.Combine(database.Folder, "temporary")));
        await StartAsync();

        var cohorts = new CohortStore(database.Database);
        var stored = await cohorts.ListAsync();
        Assert.Contains(stored, cohort => cohort.Id == acknowledged);
        Assert.DoesNotContain(stored, cohort => cohort.Name == "half");
        Assert.True(stored.Count == 2 || !whole.IsCompletedSuccessfully);
        foreach (var cohort in stored)
        {
            using var copy = new MemoryStream();
            await cohorts.CopyAsync(cohort, copy, default);
            Assert.Equal(
                SHA256.HashData(cohort.Name == "large" ? large : await File.ReadAllBytesAsync(AdminClient.Rotterdam)),
                SHA256.HashData(copy.ToArray())
            );
        }

        await using var tables = database.Database.Open();
        Assert.Equal(
            stored.Sum(cohort => cohort.Bytes),
            await tables.CohortChunks.SumAsync(chunk => (long)chunk.Content.Length)
        );
    }

    private async Task<bool> IsStoringAsync() =>
        database.Database is SqliteDatabase sqlite
            ? new FileInfo(sqlite.FilePath + "-wal") is { Exists: true, Length: > 5 << 20 }
            : await TestDatabase.RunAsync(
                $"SELECT 1 FROM pg_stat_activity WHERE datname = '{database.Name}' "
                    + "AND state <> 'idle' AND query LIKE 'INSERT INTO \"CohortChunks%'"
            )
                is not null;

    /// <summary>
    /// Gives the calculator's name. A fit that ends before it can be killed proves nothing, and is tried again.
    /// </summary>
    private async Task<string> DuringAFitAsync(string cohort)
    {
        var jobs = new JobStore(database.Database);
        for (var round = 1; ; round++)
        {
            var name = $"killed-{round}";
            var path = await admin.StartFitAsync(cohort, name, SlowRecipe);
            var waiting = await admin.StartFitAsync(cohort, $"waiting-{round}");
            await Eventually.GetAsync(() => admin.GetJsonAsync(path), job => (string?)job["state"] != "queued");
            server.Kill();
            var interrupted = (await jobs.FindAsync(path["fits/".Length..]))!.State == JobState.Running;
            await StartAsync();

            Assert.Equal(
                (1, 1),
                (
                    (int?)(await admin.FinishedAsync(path))["version"],
                    (int?)(await admin.FinishedAsync(waiting))["version"]
                )
            );
            Assert.Equal(
                "draft",
                (string?)Assert.Single((await admin.GetJsonAsync($"calculators/{name}/versions")).AsArray())!["state"]
            );
            if (interrupted)
            {
                return name;
            }

            Assert.True(round < 5, "The fit is too quick to be killed.");
        }
    }

    private async Task DuringPublishingAsync(string name)
    {
        const int versions = 12;
        var file = await admin.GetStringAsync($"calculators/{name}/versions/1");
        for (var version = 2; version <= versions; version++)
        {
            await ClinicServer.JsonOf(
                await admin.PostAsync($"calculators/{name}/versions", new StringContent(file)),
                201
            );
        }

        var acknowledged = 0;
        var underWay = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var publishing = Task.Run(async () =>
        {
            for (; acknowledged < versions; acknowledged++)
            {
                if (acknowledged == 4)
                {
                    underWay.SetResult();
                }

                await admin.PublishAsync(name, acknowledged + 1);
            }
        });
        await Task.WhenAny(underWay.Task, publishing);
        server.Kill();
        await publishing.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );

        // The last server is not killed, so it needs no process of its own.
        await using var survivor = await TestServer.StartAsync(database.Settings);
        admin.Dispose();
        admin = new(survivor.Url, key);

        var (live, _) = await admin.PredictAsync(name);
        Assert.InRange(live, Math.Max(acknowledged, 4), acknowledged + 1);
        Assert.Equal(
            live,
            (await admin.GetJsonAsync("audit")).AsArray().Count(entry => (string?)entry!["action"] == "published")
        );
        Assert.Equal(
            versions - live,
            (await admin.GetJsonAsync($"calculators/{name}/versions"))
                .AsArray()
                .Count(version => (string?)version!["state"] == "draft")
        );
    }
}
