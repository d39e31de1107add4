using Microsoft.EntityFrameworkCore;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Published;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Hosting;

public class StoreTests
{
    [Fact]
    public async Task A_later_release_offers_a_changed_built_in_as_a_draft_and_changes_no_answer()
    {
        await using var database = TestDatabase.OnSqlite();
        await database.Database.PrepareAsync(default);
        var versions = new VersionStore(database.Database);
        var shipped = BuiltInCalculators.Find("esophageal")!;
        async Task<IEnumerable<VersionState>> States() =>
            (await versions.ListAsync(shipped.Name)).Select(version => version.State).Reverse();
        await versions.AddBuiltInAsync(shipped);
        var first = await versions.FileAsync(shipped.Name, 1);
        await versions.PublishAsync(
            shipped.Name,
            await versions.ImportAsync(shipped.Name, shipped with { Title = "Refitted here" }, "ada"),
            "ada"
        );

        foreach (
            var release in new[]
            {
                shipped,
                shipped with
                {
                    Title = "Corrected",
                },
                shipped with
                {
                    Title = "Corrected",
                },
                shipped,
            }
        )
        {
            await versions.AddBuiltInAsync(release);
        }

        Assert.Equal([VersionState.Superseded, VersionState.Live, VersionState.Draft], await States());
        await versions.PublishAsync(shipped.Name, 1, "ada");
        Assert.Equal(first, await versions.FileAsync(shipped.Name, 1));

        await versions.RetireAsync(shipped.Name, "ada");
        await versions.AddBuiltInAsync(shipped);
        Assert.Equal([VersionState.Retired, VersionState.Retired, VersionState.Draft], await States());
    }

    [Fact]
    public Task On_SQLite_jobs_that_end_at_once_and_twice_make_one_version_each() => RaceAsync(TestDatabase.OnSqlite());

    [PostgresFact]
    public async Task On_PostgreSQL_jobs_that_end_at_once_and_twice_make_one_version_each() =>
        await RaceAsync(await TestDatabase.OnPostgresAsync());

    [Fact]
    public async Task A_job_that_keeps_bringing_its_process_down_is_given_up()
    {
        await using var server = await TestServer.StartAsync();
        await server
            .Get<JobStore>()
            .AddAsync(NewJob("doomed") with { State = JobState.Running, Attempts = JobRunner.MostAttempts });

        Assert.Contains(
            "enough memory",
            (string?)(await (await server.AdminAsync()).FinishedAsync("fits/doomed"))["error"]
        );
    }

    [Fact]
    public async Task The_migrations_are_those_of_the_tables_and_a_later_database_is_refused()
    {
        await using var database = TestDatabase.OnSqlite();
        using var postgres = new PostgresDatabase("Host=never-opened.invalid");
        await using Tables tables = database.Database.Open(),
            others = postgres.Open();
        Assert.False(tables.Database.HasPendingModelChanges() || others.Database.HasPendingModelChanges());

        await database.Database.PrepareAsync(default);
        await tables.Database.ExecuteSqlRawAsync(
            "INSERT INTO __EFMigrationsHistory VALUES ('29990101000000_Later', '99')"
        );
        Assert.Contains(
            "later release",
            (await Assert.ThrowsAsync<RefusalException>(() => database.Database.PrepareAsync(default))).Message
        );
    }

    private static Job NewJob(string id) =>
        new()
        {
            Id = id,
            Kind = FitJob.Kind.Name,
            CohortId = "c",
            CohortName = "c",
            Calculator = "raced",
            Request = "{}",
            CreatedAt = DateTime.UtcNow,
            CreatedBy = "ada",
        };

    private static async Task RaceAsync(TestDatabase database)
    {
        await using (database)
        {
            await database.Database.PrepareAsync(default);
            var store = new JobStore(database.Database);
            var jobs = Enumerable.Range(0, 4).Select(number => NewJob($"job{number}")).ToList();
            await Task.WhenAll(jobs.Select(store.AddAsync));
            await store.CancelAsync(jobs[0], "ada");

            await Task.WhenAll(
                jobs.Concat(jobs)
                    .Select(job => Task.Run(() => store.SucceedAsync(job, "{}", BuiltInCalculators.Find("esophageal"))))
            );

            var versions = await new VersionStore(database.Database).ListAsync("raced");
            Assert.Equal([3, 2, 1], versions.Select(version => version.Version));
            Assert.Equal(["job1", "job2", "job3"], versions.Select(version => version.Job).Order());
        }
    }
}
