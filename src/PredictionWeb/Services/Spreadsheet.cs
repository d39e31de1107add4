using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace PredictionWeb.Services;

/// <summary>Writes RFC 4180 text in which no cell is a formula to a spreadsheet.</summary>
internal static partial class Spreadsheet
{
    public const string ContentType = "text/csv; charset=utf-8";

    /// <summary>Starts a download, because Excel reads a CSV file as UTF-8 only after it.</summary>
    public const string ByteOrderMark = "\uFEFF";

    public const string LineEnd = "\r\n";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\t\r\n");

    /// <summary>A whole file to download.</summary>
    public static byte[] Csv(IEnumerable<string[]> rows) =>
        Encoding.UTF8.GetBytes(ByteOrderMark + string.Concat(rows.Select(Line)));

    public static string Line(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell)) + LineEnd;

    public static string Cell(string text)
    {
        if (!SignedNumber().IsMatch(text))
        {
            // An apostrophe makes a spreadsheet read what follows as text.
            text = ControlCode().Replace(text, " ");
            text = FormulaStart().Replace(text, "$0'");
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    // A spreadsheet that expects semicolons or tabs starts a new cell after each of those and after a line break,
    // quoted or not.
    [GeneratedRegex("""(^|[;\t\r\n])[ "]*(?=[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])""")]
    private static partial Regex FormulaStart();

    [GeneratedRegex(@"\A[+-][0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex SignedNumber();

    [GeneratedRegex(@"[\p{Cc}-[\t\r\n]]")]
    private static partial Regex ControlCode();
}
