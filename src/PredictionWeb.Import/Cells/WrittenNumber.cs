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
    private const char FirstFullWidth = '\uFF01';
    private const char LastFullWidth = '\uFF5E';
    private const int FullWidthOffset = FirstFullWidth - '!';

    private static readonly SearchValues<char> Numerals = SearchValues.Create("0123456789.,' \u00A0\u202F\u2009\u2019");
    private static readonly string[] OpenEndings = ["+", "or more", "or older", "and over", "and older", "and above"];
    private static readonly WrittenNumber NoNumber = new(double.NaN, double.NaN, false, null);

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>True for "1,234" and "1.234", which differ a thousandfold by convention.</summary>
    public bool IsAmbiguous => WithPoint < WithComma || WithPoint > WithComma;

    /// <summary>The decimal mark, if the cell is a number with only one of the two.</summary>
    public char? ProvenMark =>
        (double.IsNaN(WithPoint), double.IsNaN(WithComma)) switch
        {
            (false, true) => '.',
            (true, false) => ',',
            _ => null,
        };

    public static WrittenNumber Read(ReadOnlySpan<char> cell)
    {
        if (cell.ContainsAnyInRange(FirstFullWidth, LastFullWidth))
        {
            // East Asian keyboards type digits and signs in full width.
            cell = string.Concat(cell.ToString().Select(InNormalWidth));
        }

        // A leading apostrophe is how a spreadsheet marks a number as text.
        cell = CellText.Trim(cell).TrimStart('\'');
        var isOpen = RemoveAtLeastSign(ref cell);
        var sign = RemoveSign(ref cell);

        var firstOther = cell.IndexOfAnyExcept(Numerals);
        var length = firstOther < 0 ? cell.Length : firstOther;
        var digits = cell[..length].TrimEnd();
        var endsWithSpace = digits.Length < length;
        var exponent = cell.Slice(length, endsWithSpace ? 0 : ExponentLength(cell[length..]));
        var rest = cell[(length + exponent.Length)..].Trim();
        if (digits.IsEmpty || digits.Length + exponent.Length > LongestNumber)
        {
            return NoNumber;
        }

        if (!rest.IsEmpty)
        {
            isOpen |= RemoveOpenEnding(ref rest);
        }

        var unit = rest.IsEmpty ? null : Units.Read(rest, isSetApart: endsWithSpace);
        var hasUnknownEnding = !rest.IsEmpty && unit is null;
        if (hasUnknownEnding)
        {
            return NoNumber;
        }

        return new(sign * Value(digits, exponent, '.'), sign * Value(digits, exponent, ','), isOpen, unit);
    }

    private static char InNormalWidth(char letter) =>
        letter is >= FirstFullWidth and <= LastFullWidth ? (char)(letter - FullWidthOffset) : letter;

    private static bool RemoveAtLeastSign(ref ReadOnlySpan<char> cell)
    {
        if (cell is not (['>', '=', ..] or ['≥', ..]))
        {
            return false;
        }

        var signLength = cell[0] == '>' ? 2 : 1;
        cell = cell[signLength..].TrimStart();
        return true;
    }

    private static int RemoveSign(ref ReadOnlySpan<char> cell)
    {
        // A hyphen, a minus sign or an en dash.
        var isNegative = cell is ['-' or '\u2212' or '\u2013', ..];
        if (isNegative || cell.StartsWith('+'))
        {
            cell = cell[1..];
        }

        return isNegative ? -1 : 1;
    }

    private static int ExponentLength(ReadOnlySpan<char> text)
    {
        if (text is not ['e' or 'E', ..])
        {
            return 0;
        }

        var start = text is [_, '+' or '-', ..] ? 2 : 1;
        var firstOther = text[start..].IndexOfAnyExceptInRange('0', '9');
        var digits = firstOther < 0 ? text.Length - start : firstOther;
        return digits > 0 ? start + digits : 0;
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
        var isWholeValid = !isGrouped || (exponent.IsEmpty && IsInThousands(whole));
        if (!isWholeValid || fraction.ContainsAnyExceptInRange('0', '9'))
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
        var text = plain[..(length + exponent.Length)];
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>Whether one separator divides the digits into groups of three, as in "12 345 678".</summary>
    private static bool IsInThousands(ReadOnlySpan<char> whole)
    {
        const int GroupDigits = 3;
        const int GroupLength = GroupDigits + 1;
        var firstSeparator = whole.IndexOfAnyExceptInRange('0', '9');
        var hasLeadingGroup = firstSeparator is >= 1 and <= GroupDigits && whole[0] != '0';
        if (!hasLeadingGroup || (whole.Length - firstSeparator) % GroupLength != 0)
        {
            return false;
        }

        for (var at = firstSeparator; at < whole.Length; at += GroupLength)
        {
            var group = whole.Slice(at + 1, GroupDigits);
            if (whole[at] != whole[firstSeparator] || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
