using System.Net;
using Microsoft.EntityFrameworkCore;
using PredictionWeb.Access;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests.Hosting;

public class ClusterTests
{
    [PostgresFact]
    public async Task A_second_worker_takes_over_from_a_killed_one()
    {
        await using var database = await TestDatabase.OnPostgresAsync();
        await using var server = await TestServer.StartAsync([.. database.Settings, ("RunJobs", "false")]);
        var admin = await server.AdminAsync();
        var path = await admin.StartFitAsync(await admin.UploadAsync(AdminClient.Rotterdam), "shared");

        // While this lock is held no version can be stored, so the first worker is sure to die with the fit unfinished.
        await using var tables = database.Database.Open();
        await using var hold = await tables.Database.BeginTransactionAsync();
        await tables.Database.ExecuteSqlRawAsync("LOCK TABLE \"Versions\" IN EXCLUSIVE MODE");
        using var first = await Node.WorkAsync(database);
        await Eventually.GetAsync(() => admin.GetJsonAsync(path), job => (string?)job["state"] == "running");
        using var second = await Node.WorkAsync(database);
        first.Kill();
        await hold.RollbackAsync();

        Assert.Equal(1, (int?)(await admin.FinishedAsync(path))["version"]);
        Assert.Single((await admin.GetJsonAsync("calculators/shared/versions")).AsArray());
        Assert.True((await tables.Jobs.SingleAsync()).Attempts >= 2);
        Assert.Equal((0, ""), await second.StopAsync());
    }

    [PostgresFact]
    public async Task Servers_that_start_together_share_links_sessions_and_publications()
    {
        await using var database = await TestDatabase.OnPostgresAsync();
        var starting = await Task.WhenAll(
            Task.Run(() => TestServer.StartAsync(database.Settings)),
            Task.Run(() => TestServer.StartAsync(database.Settings))
        );
        await using TestServer one = starting[0],
            other = starting[1];
        var admin = await one.AdminAsync();
        Assert.Equal(4, (await admin.GetJsonAsync("versions")).AsArray().Count);

        using var visitor = new Visitor(other.Url);
        await visitor.SubmitAsync(
            (await one.Get<SetUpLink>().PathAsync())!,
            "set-up",
            ("UserName", "ada"),
            ("Password", Visitor.Password),
            ("Again", Visitor.Password)
        );
        Assert.Equal(HttpStatusCode.OK, (await visitor.GetAsync(one.Url + "/admin")).StatusCode);

        await admin.PublishAsync(
            "shared",
            await admin.FitAsync(await (await other.AdminAsync()).UploadAsync(AdminClient.Rotterdam), "shared")
        );
        await Eventually.GetAsync(() => other.Client.AskAsync("shared"), answer => answer.IsSuccessStatusCode);
        Assert.Equal(await one.Client.PredictAsync("shared"), await other.Client.PredictAsync("shared"));

        await admin.PostAsync("calculators/shared/retire", null);
        await Eventually.GetAsync(
            () => other.Client.AskAsync("shared"),
            answer => answer.StatusCode == HttpStatusCode.NotFound
        );
    }

    [PgBouncerFact]
    public async Task Behind_PgBouncer_servers_start_fit_publish_and_delete()
    {
        await using var database = await TestDatabase.BehindPgBouncerAsync();
        await Task.WhenAll(database.Database.PrepareAsync(default), database.Database.PrepareAsync(default))
            .WaitAsync(Eventually.Patience);
        var heldLocks = await TestDatabase.RunAsync(
            "SELECT count(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database "
                + $"WHERE locktype = 'advisory' AND datname = '{database.Name}'"
        );
        Assert.Equal(0L, heldLocks);

        await using var one = await TestServer.StartAsync(database.Settings).WaitAsync(Eventually.Patience);
        await using var other = await TestServer.StartAsync(database.Settings).WaitAsync(Eventually.Patience);
        var admin = await one.AdminAsync();
        var cohort = await admin.UploadAsync(AdminClient.Rotterdam);
        await admin.PublishAsync("pooled", await admin.FitAsync(cohort, "pooled"));

        await Eventually.GetAsync(() => other.Client.AskAsync("pooled"), answer => answer.IsSuccessStatusCode);
        Assert.Equal(HttpStatusCode.NoContent, (await admin.DeleteAsync("cohorts/" + cohort)).StatusCode);
    }

    [PostgresFact]
    public async Task Predictions_go_on_while_the_database_is_away_and_fits_resume_after()
    {
        await using var database = await TestDatabase.OnPostgresAsync();
        await using var server = await TestServer.StartAsync(database.Settings);
        var admin = await server.AdminAsync();
        var cohort = await admin.UploadAsync(AdminClient.Rotterdam);
        await admin.PublishAsync("steady", await admin.FitAsync(cohort, "steady"));
        var before = await server.Client.PredictAsync("steady");
        var caught = await admin.StartFitAsync(cohort, "caught");

        await TestDatabase.RunAsync($"ALTER DATABASE {database.Name} ALLOW_CONNECTIONS false");
        await Eventually.GetAsync(
            () =>
                TestDatabase.RunAsync(
                    $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{database.Name}'"
                ),
            ended => ended is null
        );
        await Eventually.GetAsync(() => server.Client.GetStringAsync("/healthz"), health => health == "Degraded");
        Assert.Equal("Healthy", await server.Client.GetStringAsync("/livez"));
        Assert.Equal(before, await admin.PredictAsync("steady"));
        Assert.Contains("Local breast cancer", await server.Client.GetStringAsync("/calculators/steady"));
        await ClinicServer.AssertProblemAsync(await admin.GetAsync("cohorts"), 503, null, "database does not answer");

        await TestDatabase.RunAsync($"ALTER DATABASE {database.Name} ALLOW_CONNECTIONS true");
        database.Database.Dispose();
        await Eventually.GetAsync(() => server.Client.GetStringAsync("/healthz"), health => health == "Healthy");
        Assert.Equal(1, (int?)(await admin.FinishedAsync(caught))["version"]);
        Assert.Equal(2, await admin.FitAsync(cohort, "steady"));
        Assert.Equal(HttpStatusCode.NoContent, (await admin.DeleteAsync("cohorts/" + cohort)).StatusCode);
    }
}
