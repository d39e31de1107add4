using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using PredictionWeb.Tests.Batch;
using PredictionWeb.Tests.Generated;

namespace PredictionWeb.Tests.Api;

/// <summary>Uses the client that NSwag generates from docs/openapi.json when this project is built.</summary>
public sealed class GeneratedClientTests : IAsyncLifetime, IDisposable
{
    private const string Local = "local";

    private readonly CallRecorder recorder = new();
    private TestServer server = default!;
    private HttpClient http = default!;
    private Client client = default!;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync();
        http = new(recorder);
        http.DefaultRequestHeaders.Authorization = (await server.AdminAsync()).DefaultRequestHeaders.Authorization;
        client = new(server.Url, http);
    }

    public async Task DisposeAsync() => await server.DisposeAsync();

    public void Dispose()
    {
        http.Dispose();
        recorder.Dispose();
    }

    [Fact]
    public async Task It_calls_every_route()
    {
        await PredictAsync();
        var cohort = await UploadAsync();
        var version = await FitAsync(cohort);
        await ValidateAsync(cohort, version);
        await RecalibrateAsync(cohort, version);
        await StudyAsync(cohort);
        await ManageVersionsAsync(version);
        await client.DeleteCohortAsync(cohort);
        Assert.NotEmpty(await client.ListAuditAsync(before: null));

        Assert.DoesNotContain(DocumentedRoutes(), route => !recorder.HasCalled(route));
    }

    /// <summary>Each as its method and path, such as <c>GET /api/v1/fits/{id}</c>.</summary>
    private static IEnumerable<string> DocumentedRoutes() =>
        from path in JsonNode.Parse(File.ReadAllText(Repository.PathOf("docs/openapi.json")))!["paths"]!.AsObject()
        from operation in path.Value!.AsObject()
        select $"{operation.Key.ToUpperInvariant()} {path.Key}";

    private static MemoryStream StreamOf(string text) => new(Encoding.UTF8.GetBytes(text));

    private static async Task<string> TextOf(FileResponse file)
    {
        using var reader = new StreamReader(file.Stream);
        return await reader.ReadToEndAsync();
    }

    private static async Task<JobStatus> SucceededAsync(JobStatus started, Func<string, Task<JobStatus>> get)
    {
        var job = await Eventually.GetAsync(
            () => get(started.Id),
            job => job.State is not (JobState.Queued or JobState.Running)
        );
        Assert.True(job.State == JobState.Succeeded, job.Error);
        return job;
    }

    /// <summary>It has both forms of a rule and of a condition, and models of two methods.</summary>
    private static Recipe TypedRecipe()
    {
        var death = JToken.Parse(
            """[{"outcome": {"startsWith": ["died after"]}}, {"outcome": ["died without recurrence"]}]"""
        );
        return new()
        {
            Title = "Local breast cancer",
            About = new() { Population = "Women after surgery for breast cancer" },
            Outcome = new()
            {
                Time = new() { Columns = ["days"], Unit = "days" },
                Causes =
                [
                    new()
                    {
                        Name = "death",
                        Label = "death",
                        When = death,
                    },
                ],
                Censored = JToken.Parse("""{"outcome": ["alive"]}"""),
                EventFree = "alive",
            },
            Covariates =
            [
                new() { Name = "age", Type = CovariateType.Number },
                new() { Name = "nodes", Type = CovariateType.Number },
            ],
            Models =
            [
                new RoystonParmarOptions
                {
                    Name = "survival",
                    Covariates = ["age", "nodes"],
                    Df = 2,
                },
                new LandmarkOptions
                {
                    Name = "dynamic",
                    Covariates = ["nodes"],
                    Window = 5,
                    Landmarks = [0, 1, 2, 3],
                },
            ],
        };
    }

    private async Task PredictAsync()
    {
        const string name = "rotterdam-breast";
        Assert.Contains(await client.ListCalculatorsAsync(), listing => listing.Name == name);
        var description = await client.DescribeCalculatorAsync(name, version: null);

        var request = new PredictionRequest
        {
            Patient = description.Example,
            Times = [5],
            Surfaces = true,
        };
        var prediction = await client.PredictAsync(name, description.Version, request);
        var patients = new FileParameter(StreamOf(ClinicServer.Table), "patients.csv", "text/csv");
        using var table = await client.PredictBatchAsync(name, version: null, [5], patients);

        var row = Assert.Single(ResultTable.Parse(await TextOf(table)));
        var survival = prediction.Models["survival"].Curves["survival"].Estimate.Single();
        Assert.Equal($"{survival}", row["survival.survival.5y"]);
        Assert.NotEmpty(prediction.Models["incidence"].Surfaces["cif.cancer"].Lower);

        request.Times = [-1];
        var refusal = await Assert.ThrowsAsync<ApiException<ProblemDetails>>(() =>
            client.PredictAsync(name, null, request)
        );
        Assert.Equal("times", refusal.Result.Field);
    }

    private async Task<string> UploadAsync()
    {
        await using var file = File.OpenRead(AdminClient.Rotterdam);
        var cohort = await client.UploadCohortAsync("rotterdam.csv", file);
        Assert.Equal(cohort.Id, Assert.Single(await client.ListCohortsAsync()).Id);

        var proposed = (await client.InspectCohortAsync(cohort.Id)).Recipe;
        Assert.Contains(proposed.Models, model => model is RoystonParmarOptions);
        Assert.Contains(proposed.Models, model => model is LandmarkOptions);

        // The server accepts the proposal as the client writes it back.
        var fit = await client.StartFitAsync(
            new()
            {
                Cohort = cohort.Id,
                Calculator = "proposed",
                Recipe = proposed,
            }
        );
        Assert.Equal(fit.Id, (await client.CancelFitAsync(fit.Id)).Id);
        return cohort.Id;
    }

    private async Task<int> FitAsync(string cohort)
    {
        var started = await client.StartFitAsync(
            new()
            {
                Cohort = cohort,
                Calculator = Local,
                Recipe = TypedRecipe(),
            }
        );
        var fit = await SucceededAsync(started, client.GetFitAsync);
        Assert.Contains(await client.ListFitsAsync(), job => job.Id == fit.Id);
        return fit.Version!.Value;
    }

    private async Task ValidateAsync(string cohort, int version)
    {
        var started = await client.StartValidationAsync(
            new()
            {
                Cohort = cohort,
                Calculator = Local,
                Version = version,
                Times = [3],
            }
        );
        await SucceededAsync(started, client.GetValidationAsync);
        Assert.Equal(JobState.Succeeded, (await client.CancelValidationAsync(started.Id)).State);
        Assert.Single(await client.ListValidationsAsync());

        // The request left `attach` unset, and its default attaches the result.
        var attached = await client.ListVersionValidationsAsync(Local, version);
        await client.WithdrawValidationAsync(started.Id);
        Assert.Equal(attached.Count - 1, (await client.ListVersionValidationsAsync(Local, version)).Count);
    }

    private async Task RecalibrateAsync(string cohort, int version)
    {
        var started = await client.StartRecalibrationAsync(
            new()
            {
                Cohort = cohort,
                Calculator = Local,
                Version = version,
            }
        );
        var recalibration = await SucceededAsync(started, client.GetRecalibrationAsync);
        Assert.Equal(JobState.Succeeded, (await client.CancelRecalibrationAsync(started.Id)).State);
        Assert.Single(await client.ListRecalibrationsAsync());
        await client.DiscardVersionAsync(Local, recalibration.Version!.Value);
    }

    private async Task StudyAsync(string cohort)
    {
        var text = await File.ReadAllTextAsync(Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json"));
        var recipe = JsonConvert.DeserializeObject<Recipe>(text);
        var started = await client.StartEffectAsync(new() { Cohort = cohort, Recipe = recipe });
        await SucceededAsync(started, client.GetEffectAsync);
        Assert.Equal(JobState.Succeeded, (await client.CancelEffectAsync(started.Id)).State);
        Assert.Single(await client.ListEffectsAsync());

        using var estimates = await client.GetEffectFileAsync(started.Id, "estimates.csv");
        Assert.NotEmpty(ResultTable.Parse(await TextOf(estimates)));
    }

    private async Task ManageVersionsAsync(int version)
    {
        var file = JsonConvert.SerializeObject(await client.ExportVersionAsync(Local, version));
        var copy = await client.ImportVersionAsync("copy", StreamOf(file));
        Assert.Equal(VersionState.Draft, Assert.Single(await client.ListVersionsAsync("copy")).State);
        Assert.Contains(await client.ListAllVersionsAsync(), listed => listed.Calculator == copy.Calculator);

        await client.RetireCalculatorAsync("thai-breast");
        Assert.Equal(VersionState.Live, (await client.PublishVersionAsync("thai-breast", 1)).State);
    }

    private sealed class CallRecorder() : DelegatingHandler(new SocketsHttpHandler())
    {
        private readonly List<string> calls = [];

        public bool HasCalled(string route)
        {
            var pattern = Regex.Replace(route, @"\{\w+\}", "[^/]+");
            return calls.Exists(call => Regex.IsMatch(call, $"^{pattern}$"));
        }

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            calls.Add($"{request.Method} {request.RequestUri!.AbsolutePath}");
            return base.SendAsync(request, cancellationToken);
        }
    }
}
