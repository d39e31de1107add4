using System.Buffers;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>Checks, block by block, how much of a file is valid UTF-8.</summary>
internal sealed class Utf8Survey
{
    private int line = 1;

    public int? FirstInvalidLine { get; private set; }

    /// <summary>Accented letters or punctuation in UTF-8, which a Western code page hardly spells by chance.</summary>
    public bool HasUtf8 { get; private set; }

    /// <summary>Returns how many bytes at the end start a character that the next block completes.</summary>
    public int Take(ReadOnlySpan<byte> block, bool isLast)
    {
        RefuseBinary(block);
        var incomplete = 0;
        var rest = FromFirstNonAscii(block);
        while (!rest.IsEmpty)
        {
            var status = Rune.DecodeFromUtf8(rest, out var rune, out var used);
            if (status == OperationStatus.NeedMoreData && !isLast)
            {
                incomplete = rest.Length;
                break;
            }

            if (status == OperationStatus.Done)
            {
                HasUtf8 |= IsLatinOrPunctuation(rune);
            }
            else
            {
                FirstInvalidLine ??= LineAfter(block[..^rest.Length]);
            }

            rest = FromFirstNonAscii(rest[used..]);
        }

        line = LineAfter(block);
        return incomplete;
    }

    private static ReadOnlySpan<byte> FromFirstNonAscii(ReadOnlySpan<byte> bytes)
    {
        var at = bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF);
        return at < 0 ? [] : bytes[at..];
    }

    private static bool IsLatinOrPunctuation(Rune rune) => rune.Value is < 0x180 or (>= 0x2000 and < 0x2300);

    private int LineAfter(ReadOnlySpan<byte> startOfBlock) => line + startOfBlock.Count((byte)'\n');

    private void RefuseBinary(ReadOnlySpan<byte> block)
    {
        var zero = block.IndexOf((byte)0);
        if (zero >= 0)
        {
            throw new UnreadableFileException(
                $"The file holds binary data on line {LineAfter(block[..zero])}, so it is damaged or is not a table. "
                    + "Export it again as CSV or xlsx."
            );
        }
    }
}
