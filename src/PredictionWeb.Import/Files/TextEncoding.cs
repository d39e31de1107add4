using System.Buffers;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>The encoding of a text file, found by a pass over all its bytes, which also enforces the limit on size.</summary>
/// <param name="IsAssumed">The file is not Unicode, and nothing shows its code page.</param>
public sealed record TextEncoding(Encoding Encoding, string Name, bool IsAssumed = false)
{
    private const int Western = 1252;
    private static readonly int[] CodePages =
    [
        Western,
        1250,
        1254,
        1251,
        1253,
        1257,
        1255,
        1256,
        874,
        932,
        936,
        949,
        950,
        10000,
        850,
    ];

    /// <summary>The line feeds that the pass met.</summary>
    public long LineFeeds { get; private init; }

    public static TextEncoding Detect(Stream bytes, IReadOnlyCollection<string> wanted, ImportLimits limits)
    {
        var buffer = new byte[1 << 16];
        var length = bytes.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        var head = buffer[..length];
        var wide = Wide(head);
        var (survey, lineFeeds) = (new Survey(), 0L);
        for (long total = length; length > 0; )
        {
            if (total > limits.MaxBytes)
            {
                throw limits.TooManyBytes();
            }

            lineFeeds += buffer.AsSpan(0, length).Count((byte)'\n');
            var left = wide is null ? survey.Take(buffer.AsSpan(0, length), isLast: length < buffer.Length) : 0;
            buffer.AsSpan(length - left, left).CopyTo(buffer);
            var read = bytes.ReadAtLeast(buffer.AsSpan(left), buffer.Length - left, throwOnEndOfStream: false);
            (length, total) = (left + read, total + read);
        }

        var found = wide
            ?? (
                survey.FirstInvalidLine is { } line
                    ? Legacy(head, wanted, survey.HasUtf8, line)
                    : new(Encoding.UTF8, "UTF-8")
            );
        return found with { LineFeeds = lineFeeds };
    }

    private static TextEncoding? Wide(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => new(new UTF32Encoding(bigEndian: false, true, true), "UTF-32"),
            [0, 0, 0xFE, 0xFF, ..] => new(new UTF32Encoding(bigEndian: true, true, true), "UTF-32"),
            [0xFF, 0xFE, ..] => Utf16(bigEndian: false),
            [0xFE, 0xFF, ..] => Utf16(bigEndian: true),
            _ => (ZeroShare(head, 0), ZeroShare(head, 1)) switch
            {
                (< 0.05, > 0.3) => Utf16(bigEndian: false),
                (> 0.3, < 0.05) => Utf16(bigEndian: true),
                _ => null,
            },
        };

    private static TextEncoding Utf16(bool bigEndian) => new(new UnicodeEncoding(bigEndian, true, true), "UTF-16");

    private static double ZeroShare(ReadOnlySpan<byte> head, int parity)
    {
        var (zeros, count) = (0, Math.Min(head.Length, 4096));
        for (var at = parity; at < count; at += 2)
        {
            zeros += head[at] == 0 ? 1 : 0;
        }

        return 2.0 * zeros / Math.Max(count, 1);
    }

    // A code page leaves no mark, but only the right one spells the wanted column names and values.
    private static TextEncoding Legacy(byte[] head, IReadOnlyCollection<string> wanted, bool hasUtf8, int line)
    {
        var names = wanted
            .Concat((wanted as WantedColumns)?.Values ?? [])
            .Where(name => !Ascii.IsValid(name))
            .Select(CellText.Key)
            .Where(key => !Ascii.IsValid(key))
            .ToList();
        var (encoding, found) = CodePages
            .Take(names.Count == 0 ? 1 : CodePages.Length)
            .Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
            .Select(page =>
                (Page: page, Found: names.Count == 0 ? 0 : names.Count(CellText.Key(page.GetString(head)).Contains))
            )
            .MaxBy(candidate => candidate.Found);
        if (head is [0xEF, 0xBB, 0xBF, ..] || (hasUtf8 && encoding.CodePage == Western))
        {
            throw new UnreadableFileException(
                $"The file mixes UTF-8 with another encoding, first on line {line}, so one word could be read as two. Save all of it as UTF-8."
            );
        }

        return new(
            encoding,
            encoding.WebName.Replace("windows", "Windows", StringComparison.Ordinal),
            IsAssumed: found == 0
        );
    }

    private sealed class Survey
    {
        private int line = 1;

        public int? FirstInvalidLine { get; private set; }

        /// <summary>Accented letters or punctuation in UTF-8, which a Western code page hardly spells by chance.</summary>
        public bool HasUtf8 { get; private set; }

        /// <summary>Returns how many bytes at the end start a character that the next block completes.</summary>
        public int Take(ReadOnlySpan<byte> block, bool isLast)
        {
            if (block.IndexOf((byte)0) is >= 0 and var zero)
            {
                throw new UnreadableFileException(
                    $"The file holds binary data on line {line + block[..zero].Count((byte)'\n')}, so it is damaged or is not a table. Export it again as CSV or xlsx."
                );
            }

            var rest = block;
            while (rest.IndexOfAnyInRange((byte)0x80, (byte)0xFF) is >= 0 and var at)
            {
                rest = rest[at..];
                var status = Rune.DecodeFromUtf8(rest, out var rune, out var used);
                if (status == OperationStatus.NeedMoreData && !isLast)
                {
                    line += block.Count((byte)'\n');
                    return rest.Length;
                }

                HasUtf8 |= status == OperationStatus.Done && rune.Value is < 0x180 or (>= 0x2000 and < 0x2300);
                FirstInvalidLine ??=
                    status == OperationStatus.Done ? null : line + block[..^rest.Length].Count((byte)'\n');
                rest = rest[used..];
            }

            line += block.Count((byte)'\n');
            return 0;
        }
    }
}
