using System.Runtime.CompilerServices;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>Streams the patients' rows of a file in any supported form, and accounts for every other row.</summary>
public sealed class TableReader : IDisposable
{
    private const int LongestFooter = 100;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Totals = Lookup([
        "total",
        "totals",
        "grand total",
        "sum",
        "mean",
        "average",
        "summe",
        "gesamt",
    ]);

    private readonly RowSource source;
    private readonly Header header;
    private readonly FileLayout layout;
    private readonly ImportLimits limits;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> headerWords;
    private readonly SkippedRows skipped = new();

    // Rows that are a footer if the file ends with them, and patients if another patient follows.
    private readonly Queue<Row> held = new();
    private Row? released;
    private bool isSourceWaiting;
    private bool isTotalAValue;
    private int rows;

    private TableReader(OpenedFile file, ImportLimits limits)
    {
        (header, source, layout) = file;
        this.limits = limits;
        MayHaveTooManyRows = file.Lines > limits.MaxRows;
        headerWords = Lookup(
            header.Further.Append(header.Row).SelectMany(row => row.Cells).Where(cell => cell.Length > 0)
        );
    }

    /// <summary>The header's names. A column without one is called "(column 3)" or "(row names)".</summary>
    public IReadOnlyList<string> Columns => header.Names;

    /// <summary>The file has more lines than it may have rows. Only reading it tells how many of them are patients.</summary>
    public bool MayHaveTooManyRows { get; }

    public FileLayout Layout =>
        layout with
        {
            HeaderLine = header.Row.Line,
            DecimalMark = header.DecimalMark,
            Assumptions =
                header.Names[0] != Header.RowNames
                    ? layout.Assumptions
                    :
                    [
                        .. layout.Assumptions,
                        "The rows have one cell more than the header, so the first is taken as a row name, as R writes them.",
                    ],
            Remarks = [.. skipped.Remarks],
        };

    /// <summary>The line of the file on which the current row starts, from 1.</summary>
    public int Line => released?.Line ?? source.Line;

    /// <summary>Whether a row with too many or too few cells is returned, with its <see cref="Misfit"/>, in place of refusing the file.</summary>
    public bool KeepsMisfits { get; set; }

    /// <summary>Why the current row's cells cannot be matched to columns; null if they can.</summary>
    public string? Misfit { get; private set; }

    /// <summary>The trimmed cell, valid until the next row is read.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            released is not null ? released.At(column)
            : column < source.Count ? source[column]
            : [];
    }

    /// <param name="stream">Seekable; it stays open.</param>
    /// <param name="wanted">Column names that help to find the sheet, the header and the code page; best a <see cref="WantedColumns"/>.</param>
    public static TableReader Open(Stream stream, IReadOnlyCollection<string>? wanted, ImportLimits limits)
    {
        try
        {
            var file = OpenedFile.Open(stream, wanted ?? [], limits);
            return file.Header.Names.Length > limits.MaxColumns
                ? throw limits.TooManyColumns(file.Header.Row.Line)
                : new TableReader(file, limits);
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged(fault);
        }
    }

    public bool Read()
    {
        try
        {
            isSourceWaiting = isSourceWaiting || FindPatient();
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged(fault);
        }

        if (!isSourceWaiting)
        {
            while (held.TryDequeue(out var footer))
            {
                skipped.Add(SkippedKind.Footer, footer.Line);
            }

            return false;
        }

        isSourceWaiting = held.TryDequeue(out released);
        isTotalAValue |= released is not null && Totals.Contains(released.Cells[0]);
        Misfit = FindMisfit(released?.Cells.Length ?? source.Count);
        if (Misfit is not null && !KeepsMisfits)
        {
            throw new UnreadableFileException(Misfit);
        }

        return ++rows <= limits.MaxRows ? true : throw limits.TooManyRows();
    }

    public void Dispose() => source.Dispose();

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Lookup(IEnumerable<string> words) =>
        words.ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private static UnreadableFileException Damaged(Exception fault) =>
        new(
            fault is DecoderFallbackException
                ? "The file starts as UTF-16 or UTF-32 but is damaged or cut short. Save it again as UTF-8."
                : "The file is damaged, cut short or encrypted, and cannot be unpacked. Copy or export it again."
        );

    private bool FindPatient()
    {
        while (source.Read())
        {
            if (KindToSkip() is { } kind)
            {
                skipped.Add(kind, source.Line);
                if (skipped.Count > limits.MaxRows + (long)header.Row.Line + LongestFooter)
                {
                    throw limits.TooManyRows();
                }
            }
            else if (source.Line != header.Row.Line)
            {
                if (held.Count == LongestFooter || !MayBeFooter())
                {
                    return true;
                }

                held.Enqueue(source.Copy());
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SkippedKind? KindToSkip()
    {
        var first = 0;
        while (first < source.Count && source[first].IsEmpty)
        {
            first++;
        }

        return first == source.Count ? SkippedKind.Blank
            : source.Line <= header.Row.Line ? (source.Line < header.Row.Line ? SkippedKind.Title : null)
            : header.Further.Count > 0 && source.Line <= header.Further[^1].Line ? SkippedKind.FurtherHeader
            : (headerWords.Contains(source[first]) || (KeepsMisfits && IsMostlyHeaderWords()))
            && RepeatsHeader(source.Copy())
                ? SkippedKind.RepeatedHeader
            : source[0] is ['#', ..] or ['/', '/', ..] or ['-', '-', ..] or ['`', ..] && IsComment(source.Copy())
                ? SkippedKind.Comment
            : null;
    }

    // "#12" may be a patient's number.
    private bool IsComment(Row row) =>
        row.IsRule
        || (
            row.IsComment
            && (row.Cells[0] is not [_, >= '0' and <= '9', ..])
            && (
                (row.Filled == 1 && header.Names.Length > 1)
                || (header.CellCount is { } count && row.Cells.Length != count && !row.HasValues)
            )
        );

    private bool RepeatsHeader(Row row)
    {
        var cells = row.Cells[..row.Extent];
        if (
            header
                .Further.Append(header.Row)
                .Any(other =>
                    cells.SequenceEqual(other.Cells.AsSpan(0, other.Extent), StringComparer.OrdinalIgnoreCase)
                )
        )
        {
            return true;
        }

        var moved = cells.Where(
            (cell, at) =>
                cell.Length > 0
                && header.Row.Cells.Contains(cell, StringComparer.OrdinalIgnoreCase)
                && !cell.Equals(header.Row.At(at), StringComparison.OrdinalIgnoreCase)
        );
        return !row.HasValues && IsMostlyHeaderWords() && moved.Count() > 1
            ? throw new UnreadableFileException(
                $"Line {row.Line} repeats the header with the columns in another order. Give the joined files the same order of columns."
            )
            : false;
    }

    // Where bad rows are tolerated, the header of a joined table must be caught even if it starts with a new name.
    private bool IsMostlyHeaderWords()
    {
        var count = 0;
        for (var cell = 0; cell < source.Count; cell++)
        {
            count += headerWords.Contains(source[cell]) ? 1 : 0;
        }

        return 2 * count > header.Row.Filled;
    }

    private bool MayBeFooter()
    {
        var first = source[0];
        if (header.Names.Length < 2 || first.IsEmpty || char.IsAsciiDigit(first[0]) && !first.Contains(' '))
        {
            return false;
        }

        if (Totals.Contains(first.TrimEnd(':')))
        {
            return !isTotalAValue
                && !header.StartsWithLevels
                && source.Copy().Cells.Skip(1).All(cell => cell.Length == 0 || Row.IsValue(cell));
        }

        // A note is a phrase alone on its row, or a short row that no patient's could be cut down to.
        var isShort = source.Count < (header.CellCount ?? header.Names.Length);
        var isAlone = header.Names.Length > 2 && (source.Count == 1 || source[1].IsEmpty);
        return (isShort || isAlone)
            && (first.ContainsAny(' ', ':') || layout.Separator == ' ')
            && source.Copy() is var row
            && !Row.IsValue(row.Cells[0])
            && (
                row.Filled == 1
                || (isShort && (first.Contains(':') || (header.CellCount is not null && !row.HasValues)))
            );
    }

    private string? FindMisfit(int count)
    {
        if (
            header.CellCount is not { } expected
            || count == expected
            || (
                count == header.Row.Cells.Length
                && count >= header.Names.Length
                && (released ?? source.Copy()).Extent <= header.Names.Length
            )
        )
        {
            return null;
        }

        return $"Line {Line} has {count} cell{(count == 1 ? "" : "s")} where the header on line {header.Row.Line} calls for {expected}, "
            + "so its values cannot be matched to columns. "
            + (
                count > expected
                    ? "Put quotes around any value that contains the separator, such as a decimal comma."
                    : "Give the row a cell for every column, or export the file again if it was cut short."
            );
    }
}
