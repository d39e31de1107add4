using System.Runtime.CompilerServices;
using System.Text;

namespace PredictionWeb.Import;

/// <summary>Streams the patients' rows of a file in any supported form, and accounts for every other row.</summary>
public sealed class TableReader : IDisposable
{
    private const int LongestFooter = 100;
    private const string RowNamesAssumption =
        "The rows have one cell more than the header, so the first is taken as a row name, as R writes them.";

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
        header = file.Header;
        source = file.Rows;
        layout = file.Layout;
        this.limits = limits;
        MayHaveTooManyRows = file.Lines > limits.MaxRows;
        headerWords = Lookup(
            header.Further.Append(header.Row).SelectMany(row => row.Cells).Where(cell => cell.Length > 0)
        );
    }

    /// <summary>The header's names. A column without one is called "(column 3)" or "(row names)".</summary>
    public IReadOnlyList<string> Columns => header.Names;

    /// <summary>A label for each column, if the file has labels.</summary>
    public IReadOnlyList<string> Labels => header.Labels;

    /// <summary>
    /// The file has more lines than it may have rows. Only reading it tells how many of them are patients.
    /// </summary>
    public bool MayHaveTooManyRows { get; }

    public FileLayout Layout =>
        layout with
        {
            HeaderLine = header.IsInFile ? header.Row.Line : FileLayout.NoHeader,
            DecimalMark = header.DecimalMark,
            Assumptions =
                header.Names[0] == Header.RowNames ? [.. layout.Assumptions, RowNamesAssumption] : layout.Assumptions,
            Remarks = [.. skipped.Remarks],
        };

    /// <summary>The line of the file on which the current row starts, from 1.</summary>
    public int Line => released?.Line ?? source.Line;

    /// <summary>
    /// Whether a row with too many or too few cells is returned, with its <see cref="Misfit"/>, in place of refusing
    /// the file.
    /// </summary>
    public bool KeepsMisfits { get; set; }

    /// <summary>Why the current row's cells cannot be matched to columns; null if they can.</summary>
    public string? Misfit { get; private set; }

    /// <summary>The trimmed cell, valid until the next row is read.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (released is not null)
            {
                return released.At(column);
            }

            return column < source.Count ? source[column] : [];
        }
    }

    /// <param name="stream">Seekable; it stays open.</param>
    /// <param name="wanted">
    /// Column names that help to find the sheet, the header and the code page; best a <see cref="WantedColumns"/>.
    /// </param>
    /// <param name="dictionary">Names the columns if the file has no header.</param>
    public static TableReader Open(
        Stream stream,
        IReadOnlyCollection<string>? wanted,
        ImportLimits limits,
        DictionaryFile? dictionary = null
    )
    {
        try
        {
            var file = OpenedFile.Open(stream, wanted ?? [], limits);
            if (file.Header.Names.Length > limits.MaxColumns)
            {
                throw limits.TooManyColumns(file.Header.Row.Line);
            }

            return new TableReader(MissingHeader.Named(file, wanted ?? [], dictionary ?? file.Dictionary), limits);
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

        // Held rows come first, while the source waits on the patient's row that follows them.
        isSourceWaiting = held.TryDequeue(out released);
        isTotalAValue |= released is not null && Totals.Contains(released.Cells[0]);
        Misfit = FindMisfit(released?.Cells.Length ?? source.Count);
        if (Misfit is not null && !KeepsMisfits)
        {
            throw new UnreadableFileException(Misfit);
        }

        rows++;
        if (rows > limits.MaxRows)
        {
            throw limits.TooManyRows();
        }

        return true;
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

        if (first == source.Count)
        {
            return SkippedKind.Blank;
        }

        if (source.Line <= header.Row.Line)
        {
            var isHeader = header.IsInFile && source.Line == header.Row.Line;
            return isHeader ? null : SkippedKind.Title;
        }

        if (header.Further.Count > 0 && source.Line <= header.Further[^1].Line)
        {
            return SkippedKind.FurtherHeader;
        }

        // Copying a row is slow, so a quick test comes before each full one.
        var mayRepeatHeader = headerWords.Contains(source[first]) || (KeepsMisfits && IsMostlyHeaderWords());
        if (mayRepeatHeader && RepeatsHeader(source.Copy()))
        {
            return SkippedKind.RepeatedHeader;
        }

        var mayBeComment = source[0] is ['#', ..] or ['/', '/', ..] or ['-', '-', ..] or ['`', ..];
        return mayBeComment && IsComment(source.Copy()) ? SkippedKind.Comment : null;
    }

    private bool IsComment(Row row)
    {
        if (row.IsRule)
        {
            return true;
        }

        // "#12" may be a patient's number.
        var mayBeIdentifier = row.At(0) is [_, >= '0' and <= '9', ..];
        if (!row.IsComment || mayBeIdentifier)
        {
            return false;
        }

        var isAlone = row.Filled == 1 && header.Names.Length > 1;
        var hasWrongCellCount = header.CellCount is { } expected && row.Cells.Length != expected;
        return isAlone || (hasWrongCellCount && !row.HasValues);
    }

    private bool RepeatsHeader(Row row)
    {
        var cells = row.Cells[..row.Extent];
        bool HasSameCells(Row other) =>
            cells.SequenceEqual(other.Cells.AsSpan(0, other.Extent), StringComparer.OrdinalIgnoreCase);

        if (header.Further.Append(header.Row).Any(HasSameCells))
        {
            return true;
        }

        var isReordered = !row.HasValues && IsMostlyHeaderWords() && cells.Where(IsMovedName).Count() > 1;
        if (isReordered)
        {
            throw new UnreadableFileException(
                $"Line {row.Line} repeats the header with the columns in another order. "
                    + "Give the joined files the same order of columns."
            );
        }

        return false;
    }

    private bool IsMovedName(string cell, int column) =>
        cell.Length > 0
        && header.Row.Cells.Contains(cell, StringComparer.OrdinalIgnoreCase)
        && !cell.Equals(header.Row.At(column), StringComparison.OrdinalIgnoreCase);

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
        if (header.Names.Length < 2 || first.IsEmpty)
        {
            return false;
        }

        var isNumberOrIdentifier = char.IsAsciiDigit(first[0]) && !first.Contains(' ');
        if (isNumberOrIdentifier)
        {
            return false;
        }

        return Totals.Contains(first.TrimEnd(':')) ? MayBeTotals() : MayBeNote(first);
    }

    private bool MayBeTotals()
    {
        var mayBeLevel = isTotalAValue || header.StartsWithLevels;
        return !mayBeLevel && source.Copy().Cells.Skip(1).All(cell => cell.Length == 0 || Row.IsValue(cell));
    }

    // A note is a phrase alone on its row, or a short row that no patient's could be cut down to.
    private bool MayBeNote(ReadOnlySpan<char> first)
    {
        var isShort = source.Count < (header.CellCount ?? header.Names.Length);
        var mayBeAlone = header.Names.Length > 2 && (source.Count == 1 || source[1].IsEmpty);
        if (!isShort && !mayBeAlone)
        {
            return false;
        }

        var isPhrase = first.ContainsAny(' ', ':') || layout.Separator == ' ';
        if (!isPhrase)
        {
            return false;
        }

        var row = source.Copy();
        var isUnlikePatient = first.Contains(':') || (header.CellCount is not null && !row.HasValues);
        return !Row.IsValue(row.Cells[0]) && (row.Filled == 1 || (isShort && isUnlikePatient));
    }

    private string? FindMisfit(int count)
    {
        if (header.CellCount is not { } expected || count == expected)
        {
            return null;
        }

        var isAsLongAsHeader = count == header.Row.Cells.Length && count >= header.Names.Length;
        if (isAsLongAsHeader && (released ?? source.Copy()).Extent <= header.Names.Length)
        {
            return null;
        }

        var cells = count == 1 ? "1 cell" : $"{count} cells";
        var remedy =
            count > expected
                ? "Put quotes around any value that contains the separator, such as a decimal comma."
                : "Give the row a cell for every column, or export the file again if it was cut short.";
        var norm = header.IsInFile ? $"the header on line {header.Row.Line} calls for" : "most rows have";
        return $"Line {Line} has {cells} where {norm} {expected}, "
            + $"so its values cannot be matched to columns. {remedy}";
    }
}
