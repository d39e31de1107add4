using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json;

namespace PredictionWeb.Benchmarks;

/// <summary>A small request that asks much of a server, and the number of callers who send it at once.</summary>
internal sealed record CrowdLoad(
    string Title,
    int Callers,
    Func<HttpRequestMessage> NewRequest,
    TimeSpan? HangsUpAfter = null
)
{
    public const string Json = "application/json";

    private const string Fhir = "application/fhir+json";
    private const string Route = "/api/v1/calculators/rotterdam-breast";
    private const string Header = "age,size,grade,nodes,pgr,hormone_therapy,chemotherapy,note\n";
    private const string Values = "62,20-50,3,2,40,yes,no,";
    private const string OrdinaryTimes = "[3, 4, 5]";

    public static CrowdLoad[] All()
    {
        var manyTimes = PredictionBenchmark.Request.Replace(OrdinaryTimes, JsonSerializer.Serialize(Times(1000)));
        var surfaces = PredictionBenchmark.Request.Replace(OrdinaryTimes, OrdinaryTimes + ", \"surfaces\": true");
        var longNotes = Gzip(rows: 200, noteLength: 3_000_000);
        var workbook = WorkbookWithMuchText();
        var manyRows = Gzip(rows: 500_000, noteLength: 0);
        var mostRows = Gzip(rows: 10_000, noteLength: 0);
        var query = string.Join('&', Times(500).Select(time => $"times={time}"));
        return
        [
            new("40 callers, FHIR at 1,000 times", 40, () => Prediction(manyTimes, Fhir)),
            new("The same, hanging up after 0.2 s", 40, () => Prediction(manyTimes, Fhir), TimeSpan.FromSeconds(0.2)),
            new("40 callers, surfaces", 40, () => Prediction(surfaces, Json)),
            new("4 gzip batches with 600 MB of notes", 4, () => Batch(new ByteArrayContent(longNotes))),
            new("4 workbooks with 600 MB of text", 4, () => Batch(new ByteArrayContent(workbook))),
            new("4 stalled uploads", 4, () => Batch(new StalledUpload())),
            new("4 batches of 500,000 rows at 500 times", 4, () => Batch(new ByteArrayContent(manyRows), query)),
            new("4 batches of 10,000 rows at 500 times", 4, () => Batch(new ByteArrayContent(mostRows), query)),
        ];
    }

    public static HttpRequestMessage Prediction(string body, string accept) =>
        new(HttpMethod.Post, Route + "/predictions")
        {
            Content = new StringContent(body, Encoding.UTF8, Json),
            Headers = { { "Accept", accept } },
        };

    private static HttpRequestMessage Batch(HttpContent file, string query = "times=5") =>
        new(HttpMethod.Post, $"{Route}/batch?{query}") { Content = file };

    private static IEnumerable<double> Times(int count) =>
        Enumerable.Range(1, count).Select(step => 5.0 * step / count);

    private static byte[] Gzip(int rows, int noteLength)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            WriteRepeated(gzip, Header, Values + new string('x', noteLength) + "\n", rows, end: "");
        }

        return packed.ToArray();
    }

    /// <summary>A real workbook, whose table of text cells is replaced.</summary>
    private static byte[] WorkbookWithMuchText()
    {
        const string textTable = "xl/sharedStrings.xml";
        const string start = """<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">""";
        using var packed = new MemoryStream();
        packed.Write(File.ReadAllBytes(Repository.Cohort("awkward/workbook.xlsx")));
        using (var workbook = new ZipArchive(packed, ZipArchiveMode.Update))
        {
            workbook.GetEntry(textTable)?.Delete();
            using var texts = workbook.CreateEntry(textTable).Open();
            WriteRepeated(texts, start, $"<si><t>{new string('x', 30_000)}</t></si>", count: 20_000, end: "</sst>");
        }

        return packed.ToArray();
    }

    private static void WriteRepeated(Stream stream, string start, string item, int count, string end)
    {
        var bytes = Encoding.UTF8.GetBytes(item);
        stream.Write(Encoding.UTF8.GetBytes(start));
        for (var written = 0; written < count; written++)
        {
            stream.Write(bytes);
        }

        stream.Write(Encoding.UTF8.GetBytes(end));
    }

    /// <summary>Sends the start of a file, and then nothing.</summary>
    private sealed class StalledUpload : HttpContent
    {
        private const int SentBytes = 2_000_000;

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override async Task SerializeToStreamAsync(
            Stream stream,
            TransportContext? context,
            CancellationToken cancellationToken
        )
        {
            await stream.WriteAsync(new byte[SentBytes], cancellationToken);
            await stream.FlushAsync(cancellationToken);
            await Task.Delay(Timeout.Infinite, cancellationToken);
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 2 * SentBytes;
            return true;
        }
    }
}
