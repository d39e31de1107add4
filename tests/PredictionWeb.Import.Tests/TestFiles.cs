using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;

namespace PredictionWeb.Import.Tests;

/// <summary>Makes files in memory and reads them back.</summary>
internal static class TestFiles
{
    public static Table Read(string text, params string[] wanted) => Read(Encoding.UTF8.GetBytes(text), wanted);

    public static Table Read(byte[] bytes, params string[] wanted) =>
        Table.Read(new MemoryStream(bytes), wanted.Length == 0 ? null : wanted, ImportLimits.Default);

    public static string Refusal(string text, params string[] wanted) => Refusal(Encoding.UTF8.GetBytes(text), wanted);

    public static string Refusal(byte[] bytes, params string[] wanted) =>
        Assert.Throws<UnreadableFileException>(() => Read(bytes, wanted)).Message;

    public static string[] Cells(this Table table, string name) =>
        table.Find(name) is { } column
            ? [.. column.Codes.Select(code => column.Values[code])]
            : throw new KeyNotFoundException(name);

    public static NumberCell[] NumberCells(this Table table, string name) =>
        ByRow(table.Find(name)!, Numbers.Parse(table.Find(name)!, IsMissing, table.Layout));

    public static double[] Values(this Table table, string name) =>
        [.. table.NumberCells(name).Select(cell => cell.Value)];

    public static NumberCell[] ByRow(Column column, NumberCell[] byCode) =>
        [.. column.Codes.Select(code => byCode[code])];

    public static Column ColumnOf(string name, params string[] distinct) =>
        new(name, distinct, [.. Enumerable.Range(0, distinct.Length)], [.. Enumerable.Range(2, distinct.Length)]);

    public static bool IsMissing(string cell) => MissingValues.IsMissing(cell);

    public static Encoding CodePage(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page)!;

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in entries)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    public static (string Name, byte[] Bytes)[] Unzip(byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        return
        [
            .. archive.Entries.Select(entry =>
            {
                using var content = new MemoryStream();
                using var packed = entry.Open();
                packed.CopyTo(content);
                return (entry.FullName, content.ToArray());
            }),
        ];
    }

    public static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        using var workbook = new XLWorkbook();
        foreach (var (name, rows) in sheets)
        {
            var sheet = workbook.AddWorksheet(name);
            foreach (var (row, cells) in rows.Index())
            {
                foreach (var (column, value) in cells.Index())
                {
                    sheet.Cell(row + 1, column + 1).Value = XLCellValue.FromObject(value, CultureInfo.InvariantCulture);
                }
            }
        }

        using var saved = new MemoryStream();
        workbook.SaveAs(saved);
        return saved.ToArray();
    }
}
