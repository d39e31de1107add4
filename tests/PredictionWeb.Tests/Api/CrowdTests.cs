using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PredictionWeb.Api;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using static PredictionWeb.Tests.Api.ClinicServer;

namespace PredictionWeb.Tests.Api;

/// <summary>A test makes the server busy by taking its turns itself, so nothing depends on how fast work is.</summary>
public sealed class CrowdTests
{
    private const string Json = "application/json";
    private const string Fhir = "application/fhir+json";
    private const string WithoutTimes = $$"""{"patient": {{ClinicServer.Patient}}}""";
    private const string WithSurfaces = $$"""{"patient": {{ClinicServer.Patient}}, "times": [5], "surfaces": true}""";

    private static readonly (string, string) NoIdleLimit = ("Limits:BatchIdleSeconds", "86400");

    [Fact]
    public async Task Costly_predictions_wait_or_are_refused_while_ordinary_ones_are_answered()
    {
        await using var server = await TestServer.StartAsync(("Limits:CostlyQueueLength", "1"));
        var queue = server.Get<Admission>().Predictions;
        var turns = await TakeAllTurnsAsync(queue);

        var waiting = PredictAsync(server, AtTimes(1000), Fhir);
        await UntilAsync(() => queue.Waiting == 1);
        await AssertBusyAsync(await PredictAsync(server, AtTimes(1000), Json));
        await AssertBusyAsync(await PredictAsync(server, AtTimes(100), Fhir));
        await AssertBusyAsync(await PredictAsync(server, WithSurfaces, Json));
        await JsonOf(await PredictAsync(server, WithoutTimes, Json), 200);
        await JsonOf(await PredictAsync(server, Request, Fhir), 200);
        Assert.Equal(HttpStatusCode.OK, (await server.Client.GetAsync("/healthz")).StatusCode);
        Assert.False(waiting.IsCompleted);
        Assert.Equal(3, Measured(server, "predictionweb.queue.refused"));
        Assert.Equal(1, Measured(server, "predictionweb.queue.waiting"));

        turns.ForEach(turn => turn.Dispose());
        Assert.Equal(HttpStatusCode.OK, (await waiting).StatusCode);
    }

    [Fact]
    public async Task A_caller_who_hangs_up_leaves_the_queue_and_is_no_server_error()
    {
        await using var server = await TestServer.StartAsync();
        var queue = server.Get<Admission>().Predictions;
        await TakeAllTurnsAsync(queue);
        var status = new TaskCompletionSource<object?>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listener = ListenForStatus(server, status);
        using var hangUp = new CancellationTokenSource();
        var waiting = PredictAsync(server, AtTimes(1000), Fhir, hangUp.Token);
        await UntilAsync(() => queue.Waiting == 1);

        await hangUp.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        Assert.Equal(499, await status.Task.WaitAsync(Eventually.Patience));
        await UntilAsync(() => queue.Waiting == 0);
    }

    [Fact]
    public void A_prediction_and_its_fhir_form_stop_when_they_are_cancelled()
    {
        var calculator = BuiltInCalculators.Find("rotterdam-breast")!;
        var request = StrictJson.Read<PredictionRequest>(Encoding.UTF8.GetBytes(Request), "request");
        var prediction = Predictor.Predict(calculator, request);
        var cancelled = new CancellationToken(canceled: true);

        Assert.Throws<OperationCanceledException>(() =>
            Predictor.Predict(calculator, request, cancellation: cancelled)
        );
        Assert.Throws<OperationCanceledException>(() => FhirRiskAssessment.Json(calculator, prediction, cancelled));
    }

    [Fact]
    public async Task Queued_work_takes_no_thread_from_the_pool()
    {
        using var queue = new WorkQueue("test", turns: 1, length: 1, "It is full.");

        Assert.False(await queue.RunAsync(() => Thread.CurrentThread.IsThreadPoolThread, CancellationToken.None));
    }

    [Fact]
    public async Task Large_answers_are_refused_while_unsent_ones_fill_their_memory()
    {
        await using var server = await TestServer.StartAsync();
        var unsent = server.Get<Admission>().Answers.NewShare();
        unsent.Resize(int.MaxValue);

        await AssertBusyAsync(await PredictAsync(server, AtTimes(1000), Fhir));
        await JsonOf(await PredictAsync(server, WithoutTimes, Json), 200);

        unsent.Dispose();
        Assert.Equal(HttpStatusCode.OK, (await PredictAsync(server, AtTimes(1000), Fhir)).StatusCode);
    }

    [Fact]
    public async Task The_queue_of_batches_is_bounded()
    {
        await using var server = await TestServer.StartAsync(("Limits:BatchQueueLength", "1"));
        var queue = server.Get<Admission>().Batches;
        var turns = await TakeAllTurnsAsync(queue);

        var waiting = BatchAsync(server, Table);
        await UntilAsync(() => queue.Waiting == 1);
        await AssertBusyAsync(await BatchAsync(server, Table));

        turns.ForEach(turn => turn.Dispose());
        Assert.Equal(HttpStatusCode.OK, (await waiting).StatusCode);
    }

    [Fact]
    public async Task Stalled_uploads_hold_no_turn_and_give_their_memory_back()
    {
        await using var server = await TestServer.StartAsync(NoIdleLimit);
        var admission = server.Get<Admission>();
        var callers = new List<TcpClient>();
        while (callers.Count <= admission.Batches.Turns)
        {
            var usedBefore = admission.Uploads.UsedBytes;
            callers.Add(await StartUploadAsync(server));
            await UntilAsync(() => admission.Uploads.UsedBytes > usedBefore);
        }

        Assert.Equal(0, admission.Batches.Running);
        Assert.Equal(HttpStatusCode.OK, (await BatchAsync(server, Table)).StatusCode);

        callers.ForEach(caller => caller.Dispose());
        await UntilAsync(() => admission.Uploads.UsedBytes == 0);
    }

    [Fact]
    public async Task A_large_upload_is_refused_while_others_fill_the_memory_and_a_small_one_is_not()
    {
        await using var server = await TestServer.StartAsync();
        using var others = server.Get<Admission>().Uploads.NewShare();
        others.Resize(int.MaxValue);

        using var caller = await StartUploadAsync(server);

        using var answer = new StreamReader(caller.GetStream());
        Assert.Equal("HTTP/1.1 429 Too Many Requests", await answer.ReadLineAsync());
        Assert.Equal(HttpStatusCode.OK, (await BatchAsync(server, Table)).StatusCode);
    }

    [Fact]
    public async Task A_transfer_that_never_stalls_is_ended_when_its_waits_add_up()
    {
        var limits = new Limits(new(), new()) { BatchIdleSeconds = 86400, BatchTransferSeconds = 1 };
        var transfer = new Transfer(limits, CancellationToken.None);

        var ended = await Assert.ThrowsAsync<TimeoutException>(() =>
            transfer.SendAsync(new SlowReceiver(), new byte[1 << 20])
        );

        Assert.Contains("Limits__BatchTransferSeconds", ended.Message);
    }

    [Fact]
    public async Task A_stalled_download_loses_its_turn_and_does_not_end_as_a_whole_table()
    {
        await using var server = await TestServer.StartAsync(("Limits:BatchIdleSeconds", "2"));
        var rows = string.Concat(Enumerable.Repeat("B,62,20-50,3,2,40,yes,no\n", 1000));
        var times = string.Join('&', Times(100).Select(time => $"times={time}"));
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{Rotterdam}/batch?{times}");
        request.Content = new StringContent(Table + rows);

        using var response = await server.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        await UntilAsync(() => server.Get<Admission>().Batches.Running == 0);
        await Assert.ThrowsAsync<HttpRequestException>(() => response.Content.CopyToAsync(Stream.Null));
    }

    private static IEnumerable<double> Times(int count) =>
        Enumerable.Range(1, count).Select(step => 5.0 * step / count);

    private static string AtTimes(int count) => Request.Replace("[5, 10]", $"[{string.Join(',', Times(count))}]");

    /// <summary>Gives the status with which the server's next request ends, which its caller may never see.</summary>
    private static MeterListener ListenForStatus(TestServer server, TaskCompletionSource<object?> status)
    {
        var meters = server.Get<IMeterFactory>();
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == meters && instrument.Name == "http.server.request.duration")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>(
            (_, _, tags, _) => status.TrySetResult(tags.ToArray().ToDictionary()["http.response.status_code"])
        );
        listener.Start();
        return listener;
    }

    /// <summary>The sum of an instrument over the queues.</summary>
    private static long Measured(TestServer server, string name)
    {
        var meter = server.Get<ServerMetrics>().Meter;
        var sum = 0L;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter && instrument.Name == name)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, _, _) => sum += value);
        listener.Start();
        listener.RecordObservableInstruments();
        return sum;
    }

    private static async Task UntilAsync(Func<bool> holds) =>
        await Eventually.GetAsync(() => Task.FromResult(holds()), done => done);

    private static async Task<List<IDisposable>> TakeAllTurnsAsync(WorkQueue queue)
    {
        var turns = new List<IDisposable>();
        while (turns.Count < queue.Turns)
        {
            turns.Add(await queue.WaitForTurnAsync(CancellationToken.None));
        }

        return turns;
    }

    private static async Task<HttpResponseMessage> PredictAsync(
        TestServer server,
        string body,
        string accept,
        CancellationToken cancellation = default
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, Rotterdam + "/predictions");
        request.Content = new StringContent(body, Encoding.UTF8, Json);
        request.Headers.Add("Accept", accept);
        return await server.Client.SendAsync(request, cancellation);
    }

    private static Task<HttpResponseMessage> BatchAsync(TestServer server, string table) =>
        server.Client.PostAsync(Rotterdam + "/batch", new StringContent(table));

    /// <summary>Announces a large file, and sends just enough of it to count against the server's memory.</summary>
    private static async Task<TcpClient> StartUploadAsync(TestServer server)
    {
        var caller = new TcpClient();
        await caller.ConnectAsync(IPAddress.Loopback, new Uri(server.Url).Port);
        var head = $"POST {Rotterdam}/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 50000000\r\n\r\n";
        var start = new string('x', MemoryBudget.UncountedBytes + 50_000);
        await caller.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head + start));
        return caller;
    }

    private static async Task AssertBusyAsync(HttpResponseMessage response)
    {
        await AssertProblemAsync(response, 429, field: null, "The server is busy");
        Assert.NotNull(response.Headers.RetryAfter?.Delta);
    }

    /// <summary>Takes at least a tenth of a second for every block.</summary>
    private sealed class SlowReceiver : MemoryStream
    {
        public override ValueTask WriteAsync(
            ReadOnlyMemory<byte> buffer,
            CancellationToken cancellationToken = default
        ) => new(Task.Delay(100, cancellationToken));
    }
}
