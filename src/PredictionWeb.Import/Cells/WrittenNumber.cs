using System.Buffers;
using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>What one cell can mean as a number, before the rest of its column is consulted.</summary>
/// <param name="WithPoint">The value if the decimal mark is a point; NaN if it cannot be.</param>
/// <param name="WithComma">The value if the decimal mark is a comma; NaN if it cannot be.</param>
/// <param name="Unit">The word after the number, in its usual spelling.</param>
public readonly record struct WrittenNumber(double WithPoint, double WithComma, bool IsOpen, string? Unit)
{
    private const int LongestNumber = 64;
    private static readonly SearchValues<char> Numerals = SearchValues.Create("0123456789.,' \u00A0\u202F\u2009\u2019");
    private static readonly string[] OpenEndings = ["+", "or more", "or older", "and over", "and older", "and above"];
    private static readonly WrittenNumber NoNumber = new(double.NaN, double.NaN, false, null);

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>True for "1,234" and "1.234", which differ a thousandfold by convention.</summary>
    public bool IsAmbiguous => WithPoint < WithComma || WithPoint > WithComma;

    public char? ProvenMark =>
        !IsNumber ? null
        : double.IsNaN(WithComma) ? '.'
        : double.IsNaN(WithPoint) ? ','
        : null;

    public static WrittenNumber Read(ReadOnlySpan<char> cell)
    {
        if (cell.ContainsAnyInRange('\uFF01', '\uFF5E'))
        {
            // East Asian keyboards type digits and signs in full width.
            cell = string.Concat(
                cell.ToString()
                    .Select(letter => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter)
            );
        }

        // A leading apostrophe is how a spreadsheet marks a number as text.
        cell = CellText.Trim(cell).TrimStart('\'');
        var isOpen = cell is ['>', '=', ..] or ['\u2265', ..];
        cell = isOpen ? cell[(cell[0] == '>' ? 2 : 1)..].TrimStart() : cell;
        var sign = cell is ['-' or '\u2212' or '\u2013', ..] ? -1 : 1;
        cell = sign < 0 || cell is ['+', ..] ? cell[1..] : cell;

        var length = cell.IndexOfAnyExcept(Numerals) is >= 0 and var end ? end : cell.Length;
        var digits = cell[..length].TrimEnd();
        var exponent = cell.Slice(length, digits.Length == length ? ExponentLength(cell[length..]) : 0);
        var rest = cell[(length + exponent.Length)..].Trim();
        if (digits.IsEmpty || digits.Length + exponent.Length > LongestNumber)
        {
            return NoNumber;
        }

        if (!rest.IsEmpty)
        {
            isOpen |= RemoveOpenEnding(ref rest);
        }

        var unit = rest.IsEmpty ? null : Units.Read(rest, isSetApart: digits.Length < length);
        return !rest.IsEmpty && unit is null
            ? NoNumber
            : new(sign * Value(digits, exponent, '.'), sign * Value(digits, exponent, ','), isOpen, unit);
    }

    private static int ExponentLength(ReadOnlySpan<char> text)
    {
        var start =
            text is ['e' or 'E', '+' or '-', ..] ? 2
            : text is ['e' or 'E', ..] ? 1
            : 0;
        var digits = text[start..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length - start;
        return start > 0 && digits > 0 ? start + digits : 0;
    }

    private static bool RemoveOpenEnding(ref ReadOnlySpan<char> rest)
    {
        if (rest[0] == '+')
        {
            rest = rest[1..].TrimStart();
            return true;
        }

        foreach (var ending in OpenEndings)
        {
            if (rest.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
            {
                rest = rest[..^ending.Length].TrimEnd();
                return true;
            }
        }

        return false;
    }

    private static double Value(ReadOnlySpan<char> digits, ReadOnlySpan<char> exponent, char mark)
    {
        var at = digits.IndexOf(mark);
        var whole = at < 0 ? digits : digits[..at];
        var fraction = at < 0 ? [] : digits[(at + 1)..];
        var isGrouped = whole.ContainsAnyExceptInRange('0', '9');
        if (fraction.ContainsAnyExceptInRange('0', '9') || (isGrouped && !(exponent.IsEmpty && IsInThousands(whole))))
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[LongestNumber];
        var length = 0;
        foreach (var letter in digits)
        {
            if (letter == mark || char.IsAsciiDigit(letter))
            {
                plain[length++] = letter == mark ? '.' : letter;
            }
        }

        exponent.CopyTo(plain[length..]);
        return
            double.TryParse(
                plain[..(length + exponent.Length)],
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var value
            ) && double.IsFinite(value)
            ? value
            : double.NaN;
    }

    private static bool IsInThousands(ReadOnlySpan<char> whole)
    {
        var first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || whole[0] == '0' || (whole.Length - first) % 4 != 0)
        {
            return false;
        }

        for (var at = first; at < whole.Length; at += 4)
        {
            if (whole[at] != whole[first] || whole.Slice(at + 1, 3).ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
