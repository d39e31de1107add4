using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

/// <summary>
/// The files in Format1 were written by release 1.0.0 from samples/mgus.csv, and hold the answers that it gave. Every later release
/// must open them as they are. Never write them again: a new format gets a folder of its own.
/// </summary>
public class FirstFormatTests
{
    private static readonly FormatFixtures Files = new(format: 1);
    private static readonly JsonNode Expected = Files.Expected;

    [Fact]
    public async Task The_calculator_file_gives_the_answers_that_it_gave()
    {
        using var scratch = new Scratch();

        var run = await Cli.RunAsync(
            "predict",
            "--calculator",
            Files.Unpack("calculator.json", scratch),
            "--request",
            scratch.Write("request.json", Expected["request"]!.ToJsonString()),
            "--json"
        );

        Assert.Empty(
            ReferenceCaseTests.Differences(Expected["answers"]![0], run.Json, relative: 1e-9, absolute: 1e-12)
        );
    }

    [Fact]
    public async Task The_database_keeps_its_versions_accounts_keys_cohort_and_jobs()
    {
        using var scratch = new Scratch();
        Files.Unpack(SqliteDatabase.FileName, scratch);
        await using var server = await TestServer.StartAsync(("DataDir", scratch.Folder));
        using var admin = new AdminClient(server.Url, (string)Expected["key"]!);
        using var visitor = new Visitor(server.Url);

        foreach (var (index, query) in ((string[])["?version=1", ""]).Index())
        {
            var answer = await ClinicServer.JsonOf(
                await admin.PostAsJsonAsync("calculators/mgus/predictions" + query, Expected["request"]),
                200
            );
            Assert.Empty(
                ReferenceCaseTests.Differences(Expected["answers"]![index], answer, relative: 1e-9, absolute: 1e-12)
            );
        }

        await visitor.SignInAsync("fixture", (string)Expected["password"]!);
        Assert.True(await visitor.IsAdminAsync());
        Assert.Equal(HttpStatusCode.NotFound, (await admin.GetAsync("calculators/thai-breast")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await admin.GetAsync("calculators/imported")).StatusCode);
        Assert.Equal(
            ["apparent", "internal"],
            (await admin.GetJsonAsync("calculators/mgus/versions/1/validations"))
                .AsArray()
                .Select(report => (string?)report!["kind"])
                .Order()
        );
        Assert.Equal(3, (int?)(await admin.FinishedAsync("fits/" + Expected["queuedFit"]))["version"]);

        foreach (var version in await server.Get<VersionStore>().ListAsync())
        {
            Assert.Equal(
                version.Title,
                (await server.Get<VersionStore>().RequireAsync(version.Calculator, version.Version)).Title
            );
        }

        async Task<Job> Oldest(JobKind kind) =>
            (await server.Get<JobStore>().FindAsync((await server.Get<JobStore>().RecentAsync(kind.Name))[^1].Id))!;
        var fit = await Oldest(FitJob.Kind);
        var effect = await Oldest(EffectJob.Kind);
        var recalibration = await Oldest(RecalibrationJob.Kind);
        Assert.Equal(5, Assert.Single((await Oldest(ValidationJob.Kind)).RequestAs<LocalRequest>().Times!));
        Assert.Equal(4, RecipeCheck.Checked(fit.RequestAs<Recipe>()).Models.Length);
        Assert.Equal(fit.ReportAs<FitReport>().Cohort.Used, effect.ReportAs<EffectReport>().Cohort.Used);
        Assert.Equal(fit.ReportAs<FitReport>().Cohort.Used, recalibration.ReportAs<FitReport>().Cohort.Used);
    }
}
