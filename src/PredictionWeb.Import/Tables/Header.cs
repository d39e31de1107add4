namespace PredictionWeb.Import;

/// <summary>The row that names the columns, and the shape that it promises for the rows below.</summary>
/// <param name="Further">The rows of units, labels or second names right below it.</param>
/// <param name="CellCount">
/// The cells in each row of text; null in a sheet, where a cell cannot slip into another column.
/// </param>
public sealed record Header(Row Row, string[] Names, IReadOnlyList<Row> Further, int? CellCount, char? DecimalMark)
{
    public const string RowNames = "(row names)";

    /// <summary>
    /// The first column repeats words, so that "Total" there may be a patient's value, such as a kind of surgery.
    /// </summary>
    public bool StartsWithLevels { get; init; }

    /// <summary>If false, <see cref="Row"/> has no cells and stands for the line above the first patient.</summary>
    public bool IsInFile { get; init; } = true;

    /// <summary>The columns' labels, if a comment row above the header has them, as in cBioPortal's files.</summary>
    public IReadOnlyList<string> Labels { get; private init; } = [];

    public static Header Find(Sample sample, char? separator)
    {
        if (sample.Rows.Count == 0)
        {
            throw sample.Fault
                ?? new UnreadableFileException(
                    "The file is empty. Export it again, with a header row and a row for each patient."
                );
        }

        var isText = separator is not null;
        var index = HeaderSearch.Locate(sample, isText);
        var row = sample.Rows[index];
        var below = sample.Rows[(index + 1)..];
        if (sample.MatchesIn(row) == 0 && MissingHeader.IsPatient(row, below))
        {
            return sample.Fault is null ? MissingHeader.Propose(sample, index, isText) : throw sample.Fault;
        }

        var further = below[..HeaderSearch.CountFurtherRows(below, sample)];
        var body = below[further.Count..];
        var regular = isText ? body.FindAll(other => other.Cells.Length == sample.UsualCount) : body;
        var isMostlyRegular = 2 * regular.Count > body.Count;
        var hasRowNames = isText && isMostlyRegular && HasRowNames(row, regular, separator);
        string[] added = hasRowNames ? [RowNames] : [];
        string[] names = [.. added, Uncommented(row.Cells[0]), .. row.Cells[1..]];

        var namedColumns = added.Length + row.Extent;
        var usedColumns = regular.Select(other => other.Extent).Append(namedColumns).Max();
        var width = isText ? Math.Min(usedColumns, names.Length) : usedColumns;

        // Rows may end with a separator that the header lacks, or lack one that it has.
        var usualCountFits = isMostlyRegular && usedColumns <= names.Length && sample.UsualCount >= namedColumns;
        var cellCount = usualCountFits ? sample.UsualCount : names.Length;
        return new Header(row, EveryName(names, width), further, isText ? cellCount : null, ProvenMark(regular, width))
        {
            StartsWithLevels = RepeatsFirstWords(regular),
            Labels = LabelsIn(sample.Rows[..index], width),
        };
    }

    /// <summary>The first name of a header that is written as a comment. "# of nodes" is a name as it stands.</summary>
    public static string Uncommented(string name)
    {
        var isComment = name is ['#', _, ..] && !name.StartsWith("# of ", StringComparison.OrdinalIgnoreCase);
        return isComment ? name[1..].TrimStart() : name;
    }

    private static string[] LabelsIn(List<Row> above, int width)
    {
        var row = above.Find(row => row.IsComment && row.Filled > 1 && row.Filled == width && row.Extent == width);
        return row is null ? [] : [Uncommented(row.Cells[0]), .. row.Cells[1..width]];
    }

    private static string[] EveryName(string[] names, int width)
    {
        string NameOf(int column) =>
            column < names.Length && names[column].Length > 0 ? names[column] : $"(column {column + 1})";

        return [.. Enumerable.Range(0, width).Select(NameOf)];
    }

    internal static char? ProvenMark(List<Row> rows, int width)
    {
        var valueColumns = Enumerable.Range(0, width).Where(column => HeaderSearch.HoldsValues(rows, column));
        var numbers = valueColumns.SelectMany(column => rows.Select(row => WrittenNumber.Read(row.At(column))));
        return Numbers.ProvenMark(numbers);
    }

    internal static bool RepeatsFirstWords(List<Row> rows)
    {
        static bool IsWord(string cell) => !MissingValues.IsMissing(cell) && !Row.IsValue(cell);

        var patients = rows.Where(row => IsWord(row.At(0)) && row.HasValues);
        return patients.CountBy(row => row.At(0)).Any(level => level.Value > 1);
    }

    // With commas, an unquoted decimal comma also gives each row one cell too many; R's quotes tell the two apart.
    private static bool HasRowNames(Row header, List<Row> regular, char? separator)
    {
        bool MayBeRowName(Row row) =>
            separator switch
            {
                ',' => row.StartsQuoted && header.StartsQuoted,
                ' ' => row.StartsQuoted || Row.IsValue(row.Cells[0]),
                _ => true,
            };

        var hasOneCellMore = regular[0].Cells.Length == header.Cells.Length + 1;
        if (!hasOneCellMore)
        {
            return false;
        }

        var usesLastCell = regular.Exists(row => row.Cells[^1].Length > 0);
        var areAllNamed = regular.TrueForAll(row => row.Cells[0].Length > 0 && MayBeRowName(row));
        var areNamesDistinct = regular.DistinctBy(row => row.Cells[0]).Count() == regular.Count;
        return usesLastCell && areAllNamed && areNamesDistinct;
    }
}
