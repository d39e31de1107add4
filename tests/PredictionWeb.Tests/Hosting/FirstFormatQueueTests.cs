using Microsoft.EntityFrameworkCore;

namespace PredictionWeb.Tests.Hosting;

/// <summary>Quartz stores the name of the class that runs a job, so a queue can outlive a release.</summary>
public class FirstFormatQueueTests
{
    /// <summary>The rows that release 1.0.0 writes for a waiting job, without the columns that it leaves null.</summary>
    private const string QueueJob = """
        INSERT INTO qrtz_job_details (sched_name, job_name, job_group, job_class_name,
            is_durable, is_nonconcurrent, is_update_data, requests_recovery)
        VALUES ('PredictionWeb', {0}, 'DEFAULT', 'PredictionWeb.Jobs.JobRunner, PredictionWeb',
            false, false, false, true);

        INSERT INTO qrtz_triggers (sched_name, trigger_name, trigger_group, job_name, job_group, next_fire_time,
            priority, trigger_state, trigger_type, start_time, misfire_instr, preferred_node_auto, retry_attempt)
        VALUES ('PredictionWeb', {0}, 'DEFAULT', {0}, 'DEFAULT', {1}, 5, 'WAITING', 'SIMPLE', {1}, -1, false, 0);

        INSERT INTO qrtz_simple_triggers (sched_name, trigger_name, trigger_group,
            repeat_count, repeat_interval, times_triggered)
        VALUES ('PredictionWeb', {0}, 'DEFAULT', 0, 0, 0);
        """;

    [PostgresFact]
    public async Task A_job_that_the_first_release_queued_in_Quartz_still_runs()
    {
        await using var database = await TestDatabase.OnPostgresAsync();
        await CreateQuartzTablesAsync(database);
        await using var server = await TestServer.StartAsync([.. database.Settings, ("RunJobs", "false")]);
        var admin = await server.AdminAsync();
        var path = await admin.StartFitAsync(await admin.UploadAsync(AdminClient.Rotterdam), "queued");
        await using var tables = database.Database.Open();
        await tables.Database.ExecuteSqlRawAsync(QueueJob, path["fits/".Length..], DateTime.UtcNow.Ticks);

        // A server does not schedule a job that Quartz already has, so only the stored rows can start this one.
        await using var upgraded = await TestServer.StartAsync(database.Settings);

        var job = await admin.FinishedAsync(path);
        Assert.Equal("succeeded", (string?)job["state"]);
        Assert.Equal(1, (int?)job["version"]);
    }

    /// <summary>Quartz creates its tables when a server first runs jobs.</summary>
    private static async Task CreateQuartzTablesAsync(TestDatabase database)
    {
        await using var server = await TestServer.StartAsync(database.Settings);
        var admin = await server.AdminAsync();
        await admin.FitAsync(await admin.UploadAsync(AdminClient.Rotterdam), "earlier");
    }
}
