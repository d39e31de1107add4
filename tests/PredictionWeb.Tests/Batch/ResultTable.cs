using Microsoft.VisualBasic.FileIO;

namespace PredictionWeb.Tests.Batch;

/// <summary>Reads a batch's CSV with a parser that shares nothing with the product's.</summary>
internal static class ResultTable
{
    public static List<Dictionary<string, string>> Parse(string csv)
    {
        using var parser = new TextFieldParser(new StringReader(csv)) { Delimiters = [","], TrimWhiteSpace = false };
        var header = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows;
    }
}
