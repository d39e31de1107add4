using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PredictionWeb.Batch;
using PredictionWeb.Import;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;
using PredictionWeb.Services;

namespace PredictionWeb.Tests.Batch;

/// <summary>The limits that keep one batch from taking the server.</summary>
public sealed class BatchLimitTests
{
    private const string Route = "/api/v1/calculators/rotterdam-breast/batch";
    private const string Header = "age,size,grade,nodes,pgr,hormone_therapy,chemotherapy,note\n";
    private const string Values = "62,20-50,3,2,40,yes,no,";

    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;
    private static readonly Limits Defaults = new(new(), new());

    [Fact]
    public void A_small_gzip_file_is_refused_by_its_unpacked_size()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(Table(rows: 20, noteLength: 10_000));
        }

        var limits = Defaults with { MaxBatchUnpackedBytes = 100_000 };
        var refusal = Assert.Throws<UnreadableFileException>(() => Read(packed.ToArray(), [5], limits));

        Assert.Contains("Limits__MaxBatchUnpackedBytes", refusal.Message);
    }

    [Fact]
    public void A_workbook_is_refused_by_the_size_of_its_text()
    {
        var workbook = File.ReadAllBytes(Repository.Cohort("awkward/workbook.xlsx"));
        var limits = Defaults with { MaxBatchWorkbookTextBytes = 100 };

        var refusal = Assert.Throws<UnreadableFileException>(() => Read(workbook, [5], limits));

        Assert.Contains("Limits__MaxBatchWorkbookTextBytes", refusal.Message);
    }

    [Fact]
    public void Rows_multiplied_by_times_are_limited()
    {
        var table = Table(rows: 10, noteLength: 1);
        var limits = Defaults with { MaxBatchPredictions = 20 };

        Assert.Equal(10, Read(table, [1, 5], limits).RowCount);
        var refusal = Assert.Throws<RefusalException>(() => Read(table, [1, 5, 10], limits));
        Assert.Contains("Limits__MaxBatchPredictions", refusal.Message);
    }

    [Fact]
    public void Rows_with_long_notes_are_answered_a_few_at_a_time()
    {
        var batch = Read(Table(rows: 6, noteLength: 600_000), [5], Defaults);

        Assert.Equal([2, 2, 2], batch.Answer(threads: 1, CancellationToken.None).Select(group => group.Length));
    }

    [Fact]
    public async Task A_stalled_upload_is_ended()
    {
        await using var server = await TestServer.StartAsync(("Limits:BatchIdleSeconds", "1"));
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, new Uri(server.Url).Port);
        var start = $"POST {Route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n";

        // This much keeps the average rate above the web server's own minimum.
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(start + new string('x', 500_000)));

        using var answer = new StreamReader(client.GetStream());
        Assert.Equal("HTTP/1.1 408 Request Timeout", await answer.ReadLineAsync());
    }

    private static byte[] Table(int rows, int noteLength)
    {
        var row = Values + new string('x', noteLength) + "\n";
        return Encoding.UTF8.GetBytes(Header + string.Concat(Enumerable.Repeat(row, rows)));
    }

    private static PatientBatch Read(byte[] file, double[] times, Limits limits) =>
        ServerBatches.Read(Rotterdam, new MemoryStream(file), times, limits, CancellationToken.None);
}
