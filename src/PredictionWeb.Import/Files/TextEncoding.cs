using System.Text;

namespace PredictionWeb.Import;

/// <summary>
/// The encoding of a text file, found by a pass over all its bytes, which also enforces the limit on size.
/// </summary>
/// <param name="IsAssumed">The file is not Unicode, and nothing shows its code page.</param>
public sealed record TextEncoding(Encoding Encoding, string Name, bool IsAssumed = false)
{
    private const int Western = 1252;

    /// <summary>In order of preference.</summary>
    private static readonly int[] CodePages =
    [
        Western,
        1250, // Central European
        1254, // Turkish
        1251, // Cyrillic
        1253, // Greek
        1257, // Baltic
        1255, // Hebrew
        1256, // Arabic
        874, // Thai
        932, // Japanese
        936, // Simplified Chinese
        949, // Korean
        950, // Traditional Chinese
        10000, // Mac OS Roman
        850, // Western DOS
    ];

    /// <summary>The line feeds that the pass met.</summary>
    public long LineFeeds { get; private init; }

    public static TextEncoding Detect(Stream bytes, IReadOnlyCollection<string> wanted, ImportLimits limits)
    {
        var buffer = new byte[1 << 16];
        var length = bytes.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        var head = buffer[..length];
        var wide = Wide(head);
        var survey = new Utf8Survey();
        long lineFeeds = 0;
        long total = length;
        while (length > 0)
        {
            if (total > limits.MaxBytes)
            {
                throw limits.TooManyBytes();
            }

            lineFeeds += buffer.AsSpan(0, length).Count((byte)'\n');
            var isLast = length < buffer.Length;
            var carried = wide is null ? survey.Take(buffer.AsSpan(0, length), isLast) : 0;
            buffer.AsSpan(length - carried, carried).CopyTo(buffer);
            var read = bytes.ReadAtLeast(buffer.AsSpan(carried), buffer.Length - carried, throwOnEndOfStream: false);
            length = carried + read;
            total += read;
        }

        var found = wide ?? Narrow(head, wanted, survey);
        return found with { LineFeeds = lineFeeds };
    }

    /// <summary>UTF-16 or UTF-32; null for any other encoding.</summary>
    private static TextEncoding? Wide(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Utf32(bigEndian: false),
            [0, 0, 0xFE, 0xFF, ..] => Utf32(bigEndian: true),
            [0xFF, 0xFE, ..] => Utf16(bigEndian: false),
            [0xFE, 0xFF, ..] => Utf16(bigEndian: true),
            _ => Utf16WithoutMark(head),
        };

    // In UTF-16, every second byte of digits and Latin letters is zero.
    private static TextEncoding? Utf16WithoutMark(ReadOnlySpan<byte> head)
    {
        const double Few = 0.05;
        const double Many = 0.3;
        return (ZeroShare(head, parity: 0), ZeroShare(head, parity: 1)) switch
        {
            (< Few, > Many) => Utf16(bigEndian: false),
            (> Many, < Few) => Utf16(bigEndian: true),
            _ => null,
        };
    }

    private static TextEncoding Utf16(bool bigEndian) =>
        new(new UnicodeEncoding(bigEndian, byteOrderMark: true, throwOnInvalidBytes: true), "UTF-16");

    private static TextEncoding Utf32(bool bigEndian) =>
        new(new UTF32Encoding(bigEndian, byteOrderMark: true, throwOnInvalidCharacters: true), "UTF-32");

    private static double ZeroShare(ReadOnlySpan<byte> head, int parity)
    {
        const int MostBytes = 4096;
        var count = Math.Min(head.Length, MostBytes);
        var zeros = 0;
        for (var at = parity; at < count; at += 2)
        {
            zeros += head[at] == 0 ? 1 : 0;
        }

        return 2.0 * zeros / Math.Max(count, 1);
    }

    /// <summary>UTF-8 or a code page.</summary>
    private static TextEncoding Narrow(byte[] head, IReadOnlyCollection<string> wanted, Utf8Survey survey)
    {
        if (survey.FirstInvalidLine is not { } line)
        {
            return new(Encoding.UTF8, "UTF-8");
        }

        var (encoding, wordsFound) = BestCodePage(head, wanted);
        var hasUtf8Mark = head.AsSpan().StartsWith(Encoding.UTF8.Preamble);
        if (hasUtf8Mark || (survey.HasUtf8 && encoding.CodePage == Western))
        {
            throw new UnreadableFileException(
                $"The file mixes UTF-8 with another encoding, first on line {line}, so one word could be read as two. "
                    + "Save all of it as UTF-8."
            );
        }

        var name = encoding.WebName.Replace("windows", "Windows", StringComparison.Ordinal);
        return new(encoding, name, IsAssumed: wordsFound == 0);
    }

    // A code page leaves no mark, but only the right one spells the wanted column names and values.
    private static (Encoding Encoding, int WordsFound) BestCodePage(byte[] head, IReadOnlyCollection<string> wanted)
    {
        static Encoding Of(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page)!;

        var words = wanted.Concat(WantedColumns.ValuesOf(wanted)).Where(word => !Ascii.IsValid(word));
        var keys = words.Select(CellText.Key).Where(key => !Ascii.IsValid(key)).ToList();
        if (keys.Count == 0)
        {
            return (Of(Western), 0);
        }

        (Encoding Encoding, int WordsFound) Try(Encoding encoding)
        {
            var text = CellText.Key(encoding.GetString(head));
            return (encoding, keys.Count(text.Contains));
        }

        return CodePages.Select(Of).Select(Try).MaxBy(candidate => candidate.WordsFound);
    }
}
