using System.Text;
using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class LimitTests
{
    private const int Megabyte = 1 << 20;

    [Fact]
    public void A_file_at_its_limits_is_read_and_one_past_them_is_not()
    {
        var bytes = "a,b,c\n1,2,3\n4,5,6\n"u8.ToArray();
        var exact = new ImportLimits(bytes.Length, MaxRows: 2, MaxColumns: 3);

        Assert.Equal(2, Table.Read(new MemoryStream(bytes), null, exact).RowCount);
        Assert.Contains(
            "PREDICTIONWEB_Limits__MaxBytes",
            Refuse(bytes, exact with { MaxBytes = bytes.Length - 1 }, megabytes: 4)
        );
        Assert.Contains("PREDICTIONWEB_Limits__MaxRows", Refuse(bytes, exact with { MaxRows = 1 }, megabytes: 4));
        Assert.Contains("PREDICTIONWEB_Limits__MaxColumns", Refuse(bytes, exact with { MaxColumns = 2 }, megabytes: 4));
    }

    [Fact]
    public void Too_many_rows_are_counted_and_not_kept()
    {
        var bytes = Encoding.ASCII.GetBytes(
            "id,a\n" + string.Concat(Enumerable.Range(0, 200_001).Select(row => $"{row},1\n"))
        );

        Assert.Contains("MaxRows", Refuse(bytes, new(MaxRows: 200_000), megabytes: 4));
    }

    [Fact]
    public void A_gzip_bomb_is_not_unpacked_into_memory() =>
        Assert.Contains(
            "MaxBytes",
            Refuse(Gzip(Repeated("a,b\n", "1,2\n", 40 * Megabyte)), new(MaxBytes: 32 * Megabyte), megabytes: 1)
        );

    [Fact]
    public void A_workbook_bomb_is_not_unpacked_at_all()
    {
        var bomb = Zip([
            .. Unzip(
                Workbook(
                    (
                        "A",
                        [
                            ["a"],
                            [1],
                        ]
                    )
                )
            ),
            ("xl/worksheets/sheet2.xml", new byte[40 * Megabyte]),
        ]);

        Assert.Contains("MaxBytes", Refuse(bomb, new(MaxBytes: 32 * Megabyte), megabytes: 1));
    }

    [Fact]
    public void A_row_far_outside_the_sheet_is_damage()
    {
        var parts = Unzip(
                Workbook(
                    (
                        "A",
                        [
                            ["a", "b"],
                            [1, 2],
                            [3, 4],
                        ]
                    )
                )
            )
            .Select(part =>
                (
                    part.Name,
                    Encoding.UTF8.GetBytes(
                        Encoding.UTF8.GetString(part.Bytes).Replace("row r=\"3\"", "row r=\"2000000000\"")
                    )
                )
            );

        Assert.Contains("damaged", Assert.Throws<UnreadableFileException>(() => Read(Zip([.. parts]))).Message);
    }

    [Fact]
    public void A_sheet_that_claims_two_billion_rows_is_damage()
    {
        var bytes = File.ReadAllBytes(Repository.PathOf("tests/PredictionWeb.Import.Tests/excel-97.xls"));
        var dimensions = bytes.AsSpan().IndexOf<byte>([0x00, 0x02, 0x0E, 0x00, 0, 0, 0, 0, 1]);
        bytes[dimensions + 11] = 0x7F;

        Assert.Contains("damaged", Refuse(bytes, ImportLimits.Default, megabytes: 8));
    }

    [Theory]
    [InlineData("", "x", "Line 1 is longer")]
    [InlineData("a,b\n1,2\n3,", "x", "Line 3 is longer")]
    [InlineData("a,b\n1,\"2\n", "3,4\n", "line 2 and is not closed")]
    [InlineData("", "a,", "MaxColumns")]
    public void An_endless_row_is_refused_within_a_bounded_buffer(string start, string unit, string expected) =>
        Assert.Contains(expected, Refuse(Repeated(start, unit, 60 * Megabyte), ImportLimits.Default, megabytes: 110));

    [Fact]
    public void Endless_blank_rows_count_against_the_limit() =>
        Assert.Contains("MaxRows", Refuse(Repeated("a,b\n1,2\n", "\n", Megabyte), new(MaxRows: 1000), megabytes: 4));

    [Fact]
    public void Memory_goes_to_the_wanted_columns_and_not_to_each_cell()
    {
        const int Rows = 200_000;
        const string Row = "61,T2,N0,2,yes,no,yes,no,yes,120,alive\n";
        var bytes = Repeated("age,t,n,grade,er,pr,a,b,c,months,outcome\n", Row, Rows * Row.Length);
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(Rows, Read(bytes, "age", "outcome").RowCount);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 * Rows);
    }

    [Fact]
    public void Reading_can_be_cancelled() =>
        Assert.Throws<OperationCanceledException>(() =>
            Table.Read(
                new MemoryStream("a,b\n1,2\n"u8.ToArray()),
                null,
                ImportLimits.Default,
                new CancellationToken(canceled: true)
            )
        );

    private static byte[] Repeated(string start, string unit, int length)
    {
        var bytes = new byte[start.Length + length];
        Encoding.ASCII.GetBytes(start, bytes);
        var body = bytes.AsSpan(start.Length);
        for (var filled = Encoding.ASCII.GetBytes(unit, body); filled < length; filled *= 2)
        {
            body[..Math.Min(filled, length - filled)].CopyTo(body[filled..]);
        }

        return bytes;
    }

    private static string Refuse(byte[] bytes, ImportLimits limits, int megabytes)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var refusal = Assert.Throws<UnreadableFileException>(() => Table.Read(new MemoryStream(bytes), null, limits));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, megabytes * (long)Megabyte);
        return refusal.Message;
    }
}
