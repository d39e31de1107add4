using System.Runtime.CompilerServices;

namespace PredictionWeb.Import;

/// <summary>
/// Splits text into cells as RFC 4180 does, and also takes padding around quotes, R's backslash before a quote, and
/// runs
/// of spaces as a separator. CSV libraries count records and pass over blank lines, but messages here must name lines.
/// </summary>
public sealed class DelimitedRows(TextReader text, char separator, ImportLimits limits) : RowSource
{
    /// <summary>Bounds the memory that an endless line or an unclosed quote can take.</summary>
    public const int LongestRow = 1 << 22;

    private const int NeedsMoreText = -1;
    private const int NotEnclosed = -2;
    private const int NoQuote = -1;

    /// <summary>The characters that must follow a cell in the buffer, so that a line ending is never cut.</summary>
    private const int LineEndingMargin = 2;

    /// <summary>DOS programs end a file with Ctrl-Z.</summary>
    private const char DosEndOfFile = '\u001A';

    private char[] buffer = new char[1 << 14];
    private Cell[] cells = new Cell[64];
    private int start;
    private int end;
    private int nextLine = 1;
    private int breaksInCells;
    private bool hasEscapes;
    private bool isExhausted;

    public override ReadOnlySpan<char> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => CellText.Trim(buffer.AsSpan(cells[cell].Start, cells[cell].Length));
    }

    public override bool Read()
    {
        Line = nextLine;
        while (start < end || !isExhausted)
        {
            var next = Split();
            if (next == NeedsMoreText)
            {
                Refill();
                continue;
            }

            if (breaksInCells > 0)
            {
                RefuseSwallowedRows();
            }

            if (hasEscapes)
            {
                Unescape();
            }

            start = next;
            nextLine += 1 + breaksInCells;
            return true;
        }

        return false;
    }

    public override void Dispose() => text.Dispose();

    /// <summary>Finds the cells of the row at <see cref="start"/>, and returns where the next row starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Split()
    {
        var chars = buffer.AsSpan(0, end);
        var at = start;
        var mark = separator;
        Count = 0;
        StartsQuoted = false;
        HasStrayQuote = false;
        breaksInCells = 0;
        hasEscapes = false;
        while (true)
        {
            while (at < chars.Length && chars[at] == ' ')
            {
                at++;
            }

            var quote = OpeningQuote(chars, at);
            var after = quote == NoQuote ? NotEnclosed : AddQuoted(chars, quote);
            if (after == NotEnclosed)
            {
                after = EndOfUnquoted(chars, at, mark);
                if (after > at || mark != ' ')
                {
                    Add(new Cell(at, after - at, IsEscaped: false));
                }
            }

            if (after == NeedsMoreText || (after + LineEndingMargin >= chars.Length && !isExhausted))
            {
                return NeedsMoreText;
            }

            if (after == chars.Length || chars[after] != mark)
            {
                return after + LineEndingLength(chars[after..]);
            }

            at = after + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OpeningQuote(ReadOnlySpan<char> chars, int at) =>
        chars[at..] switch
        {
            ['"', ..] => at,

            // Exports write ="007" so that a spreadsheet keeps the zeros.
            ['=', '"', ..] => at + 1,
            _ => NoQuote,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfUnquoted(ReadOnlySpan<char> chars, int at, char mark)
    {
        for (; at < chars.Length; at++)
        {
            var letter = chars[at];
            if (letter == mark || letter == '\n' || letter == '\r')
            {
                break;
            }
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LineEndingLength(ReadOnlySpan<char> rest) =>
        rest switch
        {
            ['\r', '\r', '\n', ..] => 3,
            ['\r', '\n', ..] => 2,
            [] => 0,
            _ => 1,
        };

    /// <summary>
    /// Adds the cell that opens with a quote, and returns the place of the separator or line ending after it.
    /// </summary>
    private int AddQuoted(ReadOnlySpan<char> chars, int open)
    {
        var isEscaped = false;
        var at = open + 1;
        while (true)
        {
            var distance = chars[at..].IndexOf('"');
            if (distance < 0)
            {
                return isExhausted ? throw Unclosed(Line + breaksInCells) : NeedsMoreText;
            }

            var close = at + distance;
            var after = EndOfCell(chars, close + 1);
            var followsBackslash = chars[close - 1] == '\\';
            var endsCell = after != NotEnclosed;
            if (!endsCell && (followsBackslash || chars[close + 1] == '"'))
            {
                var nextQuoteEndsCell = followsBackslash && chars[close + 1] == '"' && EndsCell(chars, close + 2);
                var isDoubled = chars[close + 1] == '"' && !nextQuoteEndsCell;
                at = close + (isDoubled ? 2 : 1);
                isEscaped = true;
                continue;
            }

            var breaks = LineBreaks(chars[open..close]);
            if (!endsCell)
            {
                HasStrayQuote = true;
                return breaks == 0 ? NotEnclosed : throw Unclosed(Line + breaksInCells);
            }

            StartsQuoted |= Count == 0;
            hasEscapes |= isEscaped;
            breaksInCells += breaks;
            Add(new Cell(open + 1, close - open - 1, isEscaped));
            return after;
        }
    }

    private bool EndsCell(ReadOnlySpan<char> chars, int at) => EndOfCell(chars, at) != NotEnclosed;

    /// <summary>The separator or line ending that follows after nothing but padding.</summary>
    private int EndOfCell(ReadOnlySpan<char> chars, int at)
    {
        while (at < chars.Length && chars[at] != separator && chars[at] is ' ' or '\t' or '\u00A0')
        {
            at++;
        }

        var isEnd = at == chars.Length || chars[at] == separator || chars[at] is '\r' or '\n';
        return isEnd ? at : NotEnclosed;
    }

    private static int LineBreaks(ReadOnlySpan<char> cell) =>
        cell.ContainsAny('\r', '\n') ? cell.Count('\n') + cell.Count('\r') - cell.Count("\r\n") : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Cell cell)
    {
        if (Count > limits.MaxColumns)
        {
            throw limits.TooManyColumns(Line);
        }

        if (Count == cells.Length)
        {
            Array.Resize(ref cells, Count * 2);
        }

        cells[Count++] = cell;
    }

    private void Unescape()
    {
        foreach (ref var cell in cells.AsSpan(0, Count))
        {
            if (cell.IsEscaped)
            {
                cell = cell with { Length = RemoveEscapes(buffer.AsSpan(cell.Start, cell.Length)) };
            }
        }
    }

    /// <summary>Works in place, and returns the new length.</summary>
    private static int RemoveEscapes(Span<char> chars)
    {
        var length = 0;
        for (var at = 0; at < chars.Length; at++)
        {
            var rest = chars[at..];
            var isDoubledQuote = rest is ['"', '"', ..];
            var isBackslashQuote = rest is ['\\', '"', ..] and not ['\\', '"', '"', ..];
            if (isDoubledQuote || isBackslashQuote)
            {
                at++;
            }

            chars[length++] = chars[at];
        }

        return length;
    }

    // Two lone quotes in one column, such as ditto marks, make a well-formed cell of all the rows between them.
    private void RefuseSwallowedRows()
    {
        var canTell = Count > 2 && separator != ' ';
        if (canTell && Enumerable.Range(0, Count).Any(HoldsWholeRows))
        {
            throw Unclosed(Line);
        }
    }

    private bool HoldsWholeRows(int cell)
    {
        var lines = new string(buffer, cells[cell].Start, cells[cell].Length).Split(['\r', '\n']);
        if (lines.Length == 1)
        {
            return false;
        }

        var separatorsInRow = Count - 1;
        var completesFirstRow = lines[0].Count(separator) == separatorsInRow - cell;
        var startsLastRow = lines[^1].Count(separator) == cell;
        return completesFirstRow && startsLastRow && AreRows(lines[1..^1], separatorsInRow);
    }

    private bool AreRows(string[] lines, int separatorsInRow) =>
        lines.All(line => line.Length == 0 || line.Count(separator) == separatorsInRow);

    private void Refill()
    {
        var unread = end - start;
        if (unread >= LongestRow)
        {
            var spansLines = LineBreaks(buffer.AsSpan(start, unread - LineEndingMargin)) > 0;
            throw spansLines ? Unclosed(Line) : TooLong(Line);
        }

        var mustGrow = unread > buffer.Length / 2 && buffer.Length < LongestRow;
        var target = mustGrow ? new char[buffer.Length * 2] : buffer;
        Array.Copy(buffer, start, target, 0, unread);
        buffer = target;
        start = 0;
        end = unread;
        end += text.ReadBlock(buffer.AsSpan(end));
        isExhausted = end < buffer.Length;
        if (isExhausted && end > 0 && buffer[end - 1] == DosEndOfFile)
        {
            end--;
        }
    }

    private static UnreadableFileException TooLong(int line) =>
        new(
            $"Line {line} is longer than 4 million characters, so this is not a table with a row for each patient. "
                + "Export it as CSV."
        );

    private static UnreadableFileException Unclosed(int line) =>
        new(
            $"A quote (\") opens a cell on line {line} and is not closed there, so the rows after it would be lost. "
                + "Remove the quote, or close it."
        );

    private readonly record struct Cell(int Start, int Length, bool IsEscaped);
}
