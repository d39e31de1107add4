using System.Runtime.CompilerServices;

namespace PredictionWeb.Import;

/// <summary>
/// Splits text into cells as RFC 4180 does, and also takes padding around quotes, R's backslash before a quote, and runs
/// of spaces as a separator. CSV libraries count records and pass over blank lines, but messages here must name lines.
/// </summary>
public sealed class DelimitedRows(TextReader text, char separator, ImportLimits limits) : RowSource
{
    /// <summary>Bounds the memory that an endless line or an unclosed quote can take.</summary>
    public const int LongestRow = 1 << 22;

    private const int NeedsMoreText = -1;
    private const int NotEnclosed = -2;

    private char[] buffer = new char[1 << 16];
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
        var (at, mark) = (start, separator);
        (Count, breaksInCells, hasEscapes, StartsQuoted, HasStrayQuote) = (0, 0, false, false, false);
        while (true)
        {
            while (at < chars.Length && chars[at] == ' ')
            {
                at++;
            }

            // Exports write ="007" so that a spreadsheet keeps the zeros.
            var quote =
                chars[at..] is ['"', ..] ? at
                : chars[at..] is ['=', '"', ..] ? at + 1
                : -1;
            var after = quote < 0 ? NotEnclosed : AddQuoted(chars, quote);
            if (after == NotEnclosed)
            {
                after = at;
                while (
                    after < chars.Length
                    && chars[after] is var letter
                    && letter != mark
                    && letter != '\n'
                    && letter != '\r'
                )
                {
                    after++;
                }

                if (after > at || mark != ' ')
                {
                    Add(new Cell(at, after - at, IsEscaped: false));
                }
            }

            // Two characters of margin keep a line ending whole.
            if (after == NeedsMoreText || (after + 2 >= chars.Length && !isExhausted))
            {
                return NeedsMoreText;
            }

            if (after == chars.Length || chars[after] != mark)
            {
                return after
                    + chars[after..] switch
                    {
                        ['\r', '\r', '\n', ..] => 3,
                        ['\r', '\n', ..] => 2,
                        [] => 0,
                        _ => 1,
                    };
            }

            at = after + 1;
        }
    }

    /// <summary>Adds the cell that opens with a quote, and returns the place of the separator or line ending after it.</summary>
    private int AddQuoted(ReadOnlySpan<char> chars, int open)
    {
        var isEscaped = false;
        for (var at = open + 1; ; isEscaped = true)
        {
            var distance = chars[at..].IndexOf('"');
            if (distance < 0)
            {
                return isExhausted ? throw Unclosed(Line + breaksInCells) : NeedsMoreText;
            }

            var close = at + distance;
            var after = EndOfCell(chars, close + 1);
            var followsBackslash = chars[close - 1] == '\\';
            if (after < 0 && (followsBackslash || chars[close + 1] == '"'))
            {
                var isDoubled = chars[close + 1] == '"' && !(followsBackslash && EndOfCell(chars, close + 2) >= 0);
                at = close + (isDoubled ? 2 : 1);
                continue;
            }

            var breaks = LineBreaks(chars[open..close]);
            if (after < 0)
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

    private int EndOfCell(ReadOnlySpan<char> chars, int at)
    {
        while (at < chars.Length && chars[at] != separator && chars[at] is ' ' or '\t' or '\u00A0')
        {
            at++;
        }

        return at == chars.Length || chars[at] == separator || chars[at] is '\r' or '\n' ? at : NotEnclosed;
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
                var chars = buffer.AsSpan(cell.Start, cell.Length);
                var length = 0;
                for (var at = 0; at < chars.Length; at++)
                {
                    at += chars[at..] is ['"', '"', ..] or (['\\', '"', ..] and not ['\\', '"', '"', ..]) ? 1 : 0;
                    chars[length++] = chars[at];
                }

                cell = cell with { Length = length };
            }
        }
    }

    // Two lone quotes in one column, such as ditto marks, make a well-formed cell of all the rows between them.
    private void RefuseSwallowedRows()
    {
        for (var cell = 0; cell < Count && Count > 2 && separator != ' '; cell++)
        {
            var lines = new string(buffer, cells[cell].Start, cells[cell].Length).Split(['\r', '\n']);
            if (
                lines.Length > 1
                && lines[0].Count(separator) == Count - 1 - cell
                && lines[^1].Count(separator) == cell
                && lines[1..^1].All(line => line.Length == 0 || line.Count(separator) == Count - 1)
            )
            {
                throw Unclosed(Line);
            }
        }
    }

    private void Refill()
    {
        if (end - start >= LongestRow)
        {
            throw LineBreaks(buffer.AsSpan(start, end - start - 2)) > 0
                ? Unclosed(Line)
                : new UnreadableFileException(
                    $"Line {Line} is longer than 4 million characters, so this is not a table with a row for each patient. Export it as CSV."
                );
        }

        var target =
            end - start > buffer.Length / 2 && buffer.Length < LongestRow ? new char[buffer.Length * 2] : buffer;
        Array.Copy(buffer, start, target, 0, end - start);
        (buffer, end, start) = (target, end - start, 0);
        end += text.ReadBlock(buffer.AsSpan(end));
        isExhausted = end < buffer.Length;

        // DOS programs end a file with Ctrl-Z.
        end -= isExhausted && end > 0 && buffer[end - 1] == '\u001A' ? 1 : 0;
    }

    private static UnreadableFileException Unclosed(int line) =>
        new(
            $"A quote (\") opens a cell on line {line} and is not closed there, so the rows after it would be lost. Remove the quote, or close it."
        );

    private readonly record struct Cell(int Start, int Length, bool IsEscaped);
}
