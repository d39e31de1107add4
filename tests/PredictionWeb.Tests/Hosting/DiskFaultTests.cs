using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.EntityFrameworkCore;
using PredictionWeb.Inference;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

public sealed class LinuxFactAttribute([CallerMemberName] string test = "")
    : NeedsAttribute(OperatingSystem.IsLinux(), "This test needs Linux.", test);

public class DiskFaultTests
{
    private const string Marker = "a-patients-note";
    private const int PageBytes = 4096;

    [LinuxFact]
    public async Task On_a_full_disk_a_deletion_is_reported_truly_and_its_erasure_is_finished_later()
    {
        await using var database = TestDatabase.OnSqlite();
        await database.Database.PrepareAsync(default);
        var key = await new KeyStore(database.Database).AddAsync("tests", Role.Admin, "tests");
        await AddCohortAsync(database, "time,note\n" + new string('x', 2 << 20));
        var cohort = await AddCohortAsync(database, "time,note\n1," + Marker + new string(' ', 3 * PageBytes) + Marker);

        // Closing the last connection empties the write-ahead log into the main file.
        database.Database.Dispose();
        using var server = await Node.ServeAsync(database);
        using var admin = new AdminClient(server.Url, key);
        await admin.GetJsonAsync("cohorts");

        // The short log can still grow, but the end of the main file, where the cohort lies, cannot be written.
        await server.LimitFileSizeAsync(1 << 20);
        var deletion = await ClinicServer.JsonOf(await admin.DeleteAsync("cohorts/" + cohort.Id), 202);

        Assert.Contains("deleted, but its bytes are not yet erased", (string?)deletion["detail"]);
        Assert.Equal(HttpStatusCode.NotFound, (await admin.GetAsync("cohorts/" + cohort.Id)).StatusCode);
        Assert.Equal("Degraded", await admin.GetStringAsync("/healthz"));
        Assert.Equal("Healthy", await admin.GetStringAsync("/livez"));
        Assert.True(FilesHoldMarker(database));
        await server.WaitForErrorAsync("cannot be erased yet");

        await server.LimitFileSizeAsync(null);
        await server.WaitForErrorAsync("are now erased");
        Assert.False(FilesHoldMarker(database));
        Assert.Equal("Healthy", await admin.GetStringAsync("/healthz"));

        await AssertAFailedChangeIsReportedAsync(server, admin);
    }

    [Fact]
    public async Task A_backup_that_fails_leaves_no_file()
    {
        await using var database = TestDatabase.OnSqlite();
        using var backups = new Scratch();
        await database.Database.PrepareAsync(default);
        await AddCohortAsync(database, new string('x', 100 * PageBytes));
        database.Database.Dispose();
        await using (var file = File.OpenWrite(Path.Combine(database.Folder, SqliteDatabase.FileName)))
        {
            file.Position = file.Length - 50 * PageBytes;
            await file.WriteAsync(new byte[PageBytes]);
        }

        var run = await Cli.RunAsync("backup", "--data-dir", database.Folder, "--out", backups.PathOf("monday.db"));

        Assert.Empty(Directory.GetFileSystemEntries(backups.Folder));
        Assert.Equal(1, run.Status);
        Assert.StartsWith("The backup failed", run.Error);
    }

    [Fact]
    public async Task An_empty_database_file_is_refused_and_left_as_it_is()
    {
        using var scratch = new Scratch();
        var path = scratch.Write(SqliteDatabase.FileName, "");

        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            TestServer.StartAsync(("DataDir", scratch.Folder))
        );

        Assert.Contains("is an empty file", refusal.Message);
        Assert.Equal(0, new FileInfo(path).Length);
    }

    [Theory]
    [InlineData("UPDATE CohortChunks SET Content = CAST('time 9' AS BLOB)")]
    [InlineData("DELETE FROM CohortChunks")]
    public async Task A_cohort_that_differs_from_its_upload_is_refused(string damage)
    {
        await using var database = TestDatabase.OnSqlite();
        await database.Database.PrepareAsync(default);
        var cohort = await AddCohortAsync(database, "time 1");
        await using var tables = database.Database.Open();
        await tables.Database.ExecuteSqlRawAsync(damage);

        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            new CohortStore(database.Database).CopyAsync(cohort, Stream.Null, default)
        );

        Assert.Contains("is damaged", refusal.Message);
    }

    private static async Task AssertAFailedChangeIsReportedAsync(Node server, AdminClient admin)
    {
        await server.LimitFileSizeAsync(PageBytes);

        var upload = await admin.PostAsync("cohorts", new StringContent($"time,note\n1,{Marker}\n2,{Marker}\n"));

        await ClinicServer.AssertProblemAsync(upload, 507, null, "is full");
        Assert.Equal("Degraded", await admin.GetStringAsync("/healthz"));
        await server.WaitForErrorAsync("POST /api/v1/cohorts status=507");
        await server.WaitForErrorAsync("is full");
        Assert.DoesNotContain(Marker, server.Errors);
    }

    private static async Task<StoredCohort> AddCohortAsync(TestDatabase database, string text)
    {
        using var file = new MemoryStream(Encoding.UTF8.GetBytes(text));
        return await new CohortStore(database.Database).AddAsync("cohort.csv", file, 1, "tests", default);
    }

    private static bool FilesHoldMarker(TestDatabase database) =>
        Directory
            .GetFiles(database.Folder, SqliteDatabase.FileName + "*")
            .Any(path => File.ReadAllText(path, Encoding.Latin1).Contains(Marker));
}
