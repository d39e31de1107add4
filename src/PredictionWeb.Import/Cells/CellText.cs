using System.Runtime.CompilerServices;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>Compares and shows the text of cells, whatever the culture.</summary>
internal static class CellText
{
    private const int LongestShown = 60;

    /// <summary>
    /// The form in which cells, levels and column names are compared. It disregards case, spacing, Unicode composition
    /// and typographic dashes, and takes plain numbers by value, so that "1", "01" and "1.0" agree.
    /// </summary>
    public static string Key(string cell)
    {
        var key = new StringBuilder(cell.Length);
        foreach (var letter in Trim(Ascii.IsValid(cell) ? cell : Composed(cell)))
        {
            if (!IsSpace(letter))
            {
                AppendFolded(key, letter);
            }
            else if (key[^1] != ' ')
            {
                key.Append(' ');
            }
        }

        return ByValue(key.ToString());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsSpace(cell[0]))
        {
            cell = cell[1..];
        }

        while (!cell.IsEmpty && IsSpace(cell[^1]))
        {
            cell = cell[..^1];
        }

        return cell;
    }

    /// <summary>
    /// A cell as a message shows it: in quotes, short, and free of characters that would steer a terminal.
    /// </summary>
    public static string Quoted(ReadOnlySpan<char> cell) => $"'{Shown(cell)}'";

    public static string Shown(ReadOnlySpan<char> cell)
    {
        var shown = new StringBuilder();
        foreach (var rune in cell[..Math.Min(cell.Length, LongestShown)].EnumerateRunes())
        {
            shown.Append(Rune.IsControl(rune) ? " " : rune.ToString());
        }

        return cell.Length > LongestShown ? shown + "..." : shown.ToString();
    }

    private static StringBuilder AppendFolded(StringBuilder key, char letter) =>
        letter switch
        {
            '\u0130' or '\u0131' => key.Append('i'), // Turkish dotted and dotless i
            (>= '\u2010' and <= '\u2014') or '\u2212' => key.Append('-'), // Dashes and the minus sign
            '\u2018' or '\u2019' => key.Append('\''), // Curly apostrophes
            '≤' => key.Append("<="),
            '≥' => key.Append(">="),
            'ß' => key.Append("ss"),
            _ => key.Append(char.ToLowerInvariant(char.ToUpperInvariant(letter))),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSpace(char letter) =>
        letter is < '!' or > '~' && (char.IsWhiteSpace(letter) || IsInvisible(letter));

    /// <summary>The byte order mark, the zero-width space and the two marks of writing direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsInvisible(char letter) => letter is '\uFEFF' or '\u200B' or '\u200E' or '\u200F';

    // Normalize throws on a lone surrogate and on U+FFFE, so both are replaced first.
    private static string Composed(string cell)
    {
        var wellFormed = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(cell)).Replace('\uFFFE', '\uFFFD');
        return wellFormed.Normalize(NormalizationForm.FormKC);
    }

    // Works on the digits, since identifiers can be longer than a double is exact.
    private static string ByValue(string key)
    {
        var digits = key.AsSpan(key.StartsWith('-') ? 1 : 0);
        var mark = digits.IndexOfAny('.', ',');
        var whole = mark < 0 ? digits : digits[..mark];
        var fraction = mark < 0 ? [] : digits[(mark + 1)..];
        var mayBeThousands = mark >= 0 && digits[mark] == ',' && fraction.Length == 3;
        var lacksDigits = whole.IsEmpty || (mark >= 0 && fraction.IsEmpty);
        var hasOtherSigns = whole.ContainsAnyExceptInRange('0', '9') || fraction.ContainsAnyExceptInRange('0', '9');
        if (lacksDigits || hasOtherSigns || mayBeThousands)
        {
            return key;
        }

        whole = whole.TrimStart('0');
        fraction = fraction.TrimEnd('0');
        var isZero = whole.IsEmpty && fraction.IsEmpty;
        var sign = key[0] == '-' && !isZero ? "-" : "";
        return string.Concat(sign, whole.IsEmpty ? "0" : whole, fraction.IsEmpty ? "" : ".", fraction);
    }
}
