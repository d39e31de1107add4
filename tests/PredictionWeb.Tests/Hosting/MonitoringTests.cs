using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests.Hosting;

public class MonitoringTests
{
    private const string PatientValue = "Smith";
    private const string TraceId = "0af7651916cd43dd8448eb211c80319c";

    [Fact]
    public async Task The_access_log_and_the_metrics_describe_requests_and_jobs_without_a_patients_value()
    {
        var exports = new ConcurrentQueue<string>();
        await using var collector = await StartCollectorAsync(exports);
        await using var server = await TestServer.StartAsync(
            ("AccessLog", "true"),
            ("MetricsEndpoint", collector.Urls.First())
        );
        using var log = new RecordedLog(server);
        var admin = await server.AdminAsync();
        admin.DefaultRequestHeaders.Add("traceparent", $"00-{TraceId}-b7ad6b7169203331-01");

        await server.Client.AskAsync(PatientValue, $"?name={PatientValue}");
        await server.Client.GetAsync($"/patients/{PatientValue}");
        await FailAFitAsync(admin);

        Assert.Matches(
            $@"^POST /api/v1/cohorts status=201 duration=[\d.]+ms trace={TraceId} "
                + @"caller=""key tests-\w+ at 127.0.0.1""$",
            await log.LineWithAsync("/cohorts")
        );
        Assert.Contains(
            "anonymous at 127.0.0.1",
            await log.LineWithAsync("/calculators/{name}/predictions status=404")
        );
        await log.LineWithAsync("GET (no route) status=404");
        Assert.DoesNotContain(PatientValue, log.Text);

        var exported = await Eventually.GetAsync(ExportAsync, text => text.Contains("predictionweb.job.duration"));
        Assert.Contains("http.server.request.duration", exported);
        Assert.Contains("predictionweb.jobs.unfinished", exported);
        Assert.Contains("dotnet.process.memory.working_set", exported);
        Assert.DoesNotContain(PatientValue, exported);

        async Task<string> ExportAsync()
        {
            await Task.Run(() => server.Get<MeterProvider>().ForceFlush());
            return string.Concat(exports);
        }
    }

    [Fact]
    public async Task By_default_only_a_failed_job_and_a_server_error_are_logged_and_no_metrics_are_sent()
    {
        await using var server = await TestServer.StartAsync();
        using var log = new RecordedLog(server);
        var admin = await server.AdminAsync();
        var job = await FailAFitAsync(admin);
        await using var tables = server.Get<Database>().Open();
        await tables.Database.ExecuteSqlRawAsync("ALTER TABLE Audit RENAME TO Lost");

        var problem = await ClinicServer.JsonOf(await admin.GetAsync("audit"), 503);

        await log.LineWithAsync($"Job {job} (fit) failed");
        var line = await log.LineWithAsync("GET /api/v1/audit status=503");
        var traceId = line.Split("trace=")[1][..TraceId.Length];
        Assert.Contains(traceId, (string?)problem["traceId"]);
        Assert.DoesNotContain("status=20", log.Text);
        Assert.DoesNotContain(PatientValue, log.Text);
        Assert.Null(server.App.Services.GetService<MeterProvider>());
    }

    [Fact]
    public async Task Refused_keys_are_audited_and_a_flood_is_only_counted()
    {
        const int furtherCallers = 30;
        await using var server = await TestServer.StartAsync();
        using var ward = new AdminClient(server.Url, await server.Get<KeyStore>().AddAsync("ward", Role.Clinic, "ada"));
        using var stranger = new AdminClient(server.Url, "pw_mistyped");

        await server.Client.GetAsync("/api/v1/cohorts");
        Assert.Equal(HttpStatusCode.Forbidden, (await ward.GetAsync("cohorts")).StatusCode);
        await ward.GetAsync("cohorts");
        for (var caller = 1; caller <= furtherCallers; caller++)
        {
            stranger.DefaultRequestHeaders.Remove("X-Forwarded-For");
            stranger.DefaultRequestHeaders.Add("X-Forwarded-For", $"192.0.2.{caller}");
            Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync("audit")).StatusCode);
        }

        await server.Get<RefusedKeys>().EndPeriodAsync();

        var entries = await server.Get<AuditTrail>().ListAsync();
        var refusals = entries.Where(entry => entry.Action == "was denied access to").Reverse().ToList();
        Assert.Equal(RefusedKeys.MostCallersPerPeriod + 1, refusals.Count);
        Assert.Equal(("key ward at 127.0.0.1", "GET /api/v1/cohorts"), (refusals[0].Actor, refusals[0].Subject));
        Assert.Equal("an unknown or revoked key at 192.0.2.1", refusals[1].Actor);
        Assert.Contains("12 further requests", refusals[^1].Subject);
    }

    /// <summary>Gives the id of a job whose error quotes a cell.</summary>
    private static async Task<string> FailAFitAsync(AdminClient admin)
    {
        using var scratch = new Scratch();
        var rows = Enumerable.Range(1, 30).Select(row => $"{100 * row},{PatientValue},{40 + row},<=20");
        var file = scratch.Write("cohort.csv", string.Join('\n', rows.Prepend("days,outcome,age,size")));
        var job = await admin.FinishedAsync(await admin.StartFitAsync(await admin.UploadAsync(file), "failing"));
        Assert.Contains(PatientValue, (string?)job["error"]);
        return (string)job["id"]!;
    }

    /// <summary>Protocol Buffers hold their strings as plain bytes, so an export can be searched as text.</summary>
    private static async Task<WebApplication> StartCollectorAsync(ConcurrentQueue<string> exports)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        var collector = builder.Build();
        collector.MapPost("/v1/metrics", async context =>
        {
            using var reader = new StreamReader(context.Request.Body, Encoding.Latin1);
            exports.Enqueue(await reader.ReadToEndAsync());
        });
        await collector.StartAsync();
        return collector;
    }
}
