namespace PredictionWeb.Import;

/// <summary>The row that names the columns, and the shape that it promises for the rows below.</summary>
/// <param name="Further">The rows of units, labels or second names right below it.</param>
/// <param name="CellCount">The cells in each row of text; null in a sheet, where a cell cannot slip into another column.</param>
public sealed record Header(Row Row, string[] Names, IReadOnlyList<Row> Further, int? CellCount, char? DecimalMark)
{
    public const string RowNames = "(row names)";
    private const int MostFurtherRows = 5;

    /// <summary>The first column repeats words, so that "Total" there may be a patient's value, such as a kind of surgery.</summary>
    public bool StartsWithLevels { get; private init; }

    public static Header Find(Sample sample, char? separator)
    {
        if (sample.Rows.Count == 0)
        {
            throw sample.Fault
                ?? new UnreadableFileException(
                    "The file is empty. Export it again, with a header row and a row for each patient."
                );
        }

        var index = Locate(sample, isText: separator is not null);
        var row = sample.Rows[index];
        var below = sample.Rows[(index + 1)..];
        if (sample.MatchesIn(row) == 0 && IsPatient(row, below))
        {
            throw sample.Fault
                ?? new UnreadableFileException(
                    $"The file has no header: line {row.Line} holds values, not names. Add a first row that names each column; in SEER*Stat, export with the variable names."
                );
        }

        var further = below[..CountFurtherRows(below, sample)];
        var body = below[further.Count..];
        var regular = separator is null ? body : body.FindAll(other => other.Cells.Length == sample.UsualCount);
        var hasRowNames = separator is not null && HasRowNames(row, regular, body, separator);
        string[] names =
        [
            .. hasRowNames ? [RowNames] : Array.Empty<string>(),
            Uncommented(row.Cells[0]),
            .. row.Cells[1..],
        ];

        var named = row.Extent + (hasRowNames ? 1 : 0);
        var used = regular.Select(other => other.Extent).Append(named).Max();
        var width = separator is null ? used : Math.Min(used, names.Length);

        // Rows may end with a separator that the header lacks, or lack one that it has.
        var count =
            used <= names.Length && sample.UsualCount >= named && 2 * regular.Count > body.Count
                ? sample.UsualCount
                : names.Length;
        return new Header(
            row,
            [
                .. Enumerable
                    .Range(0, width)
                    .Select(at => at < names.Length && names[at].Length > 0 ? names[at] : $"(column {at + 1})"),
            ],
            further,
            separator is null ? null : count,
            Numbers.ProvenMark(
                Enumerable
                    .Range(0, width)
                    .Where(at => HoldsValues(regular, at))
                    .SelectMany(at => regular.Select(other => WrittenNumber.Read(other.At(at))))
            )
        )
        {
            StartsWithLevels = regular
                .Where(other => !MissingValues.IsMissing(other.At(0)) && !Row.IsValue(other.At(0)) && other.HasValues)
                .CountBy(other => other.At(0))
                .Any(level => level.Value > 1),
        };
    }

    /// <summary>The first name of a header that is written as a comment. "# of nodes" is a name as it stands.</summary>
    public static string Uncommented(string name) =>
        name is ['#', _, ..] && !name.StartsWith("# of ", StringComparison.OrdinalIgnoreCase)
            ? name[1..].TrimStart()
            : name;

    /// <summary>Half of its cells are numbers, dates, or words that patients below have in the same column.</summary>
    private static bool IsPatient(Row row, List<Row> below)
    {
        var patients = below.FindAll(other => other.HasValues && !other.Cells.SequenceEqual(row.Cells));
        return 2
                * row.Cells.Where(
                        (cell, at) =>
                            Row.IsValue(cell)
                            || (row.HasValues && cell.Length > 0 && patients.Exists(other => other.At(at) == cell))
                    )
                    .Count()
            >= row.Filled;
    }

    private static int Locate(Sample sample, bool isText)
    {
        var rows = sample.Rows;
        bool IsWide(Row row) =>
            !row.IsRule
            && 2 * row.Filled > sample.UsualFilled
            && (!isText || row.Cells.Length >= sample.UsualCount - 1);

        var first = rows.FindIndex(row => !row.IsComment && IsWide(row));
        if (first < 0)
        {
            first = Math.Max(0, rows.FindIndex(IsWide));
        }
        else if (
            rows[first].HasValues
            && rows.FindLastIndex(first, row => IsWide(row) && !row.HasValues) is >= 0 and var commented
        )
        {
            first = commented;
        }
        else if (
            rows[first].HasValues
            && rows.Skip(first).Take(MostFurtherRows).FirstOrDefault(row => !row.HasValues)
                is { IsComment: false } names
            && rows[first..rows.IndexOf(names)].TrueForAll(row => row.Filled < names.Filled)
        )
        {
            // Rows such as "Exported, 2024-03-01, by, the registry".
            first = rows.IndexOf(names);
        }
        else if (
            rows[first].HasValues
            && first > 0
            && rows[first - 1] is { IsComment: false, HasValues: false, Filled: > 1 }
        )
        {
            // A header with too few names: its rows are then refused, instead of one of them being taken for it.
            first--;
        }
        else if (
            first + 1 < rows.Count
            && rows[first + 1] is { IsComment: false, IsRule: false, HasValues: false } next
            && next.Filled
                > rows[first].Filled
                    + (rows[first].Extent == rows[first].Filled || rows[first].At(0).Length == 0 ? 1 : 0)
        )
        {
            // Headings over groups of columns.
            first++;
        }

        // One match below the likely header may be a value that happens to equal a wanted name.
        var matches = rows.ConvertAll(sample.MatchesIn);
        var best = Enumerable.Range(0, rows.Count).MaxBy(at => (matches[at], at == first, !rows[at].IsComment));
        return matches[best] > (best > first && rows[first..(best + 1)].Exists(row => row.HasValues) ? 1 : 0)
            ? best
            : first;
    }

    /// <summary>
    /// A further header holds only units; or it has words over at least two columns of numbers, no number, and no word
    /// that is expected or recurs in its column, which a patient's row with slips in it would have.
    /// </summary>
    private static int CountFurtherRows(List<Row> below, Sample sample)
    {
        var count = below
            .Take(MostFurtherRows)
            .TakeWhile(row => row.IsComment ? row.At(0) == "#1" || !row.HasValues : !row.HasValues)
            .Count();
        var body = below[count..];
        bool IsFurther(Row row)
        {
            var words = Enumerable
                .Range(0, row.Cells.Length)
                .Where(at => !MissingValues.IsMissing(row.Cells[at]))
                .ToList();
            return row.IsRule
                || (
                    words.Count > 0
                    && words.TrueForAll(at =>
                        Units.Read(row.Cells[at].AsSpan().Trim("()[]"), isSetApart: true) is not null
                        && HoldsValues(body, at)
                    )
                )
                || (
                    words.Count(at => !char.IsAsciiDigit(row.Cells[at][0]) && HoldsValues(body, at)) >= 2
                    && !sample.HasExpectedValue(row)
                    && !words.Exists(at => body.Exists(other => other.At(at) == row.Cells[at] && other.HasValues))
                );
        }

        return below
            .Take(count)
            .TakeWhile(row =>
                IsFurther(row) || (row.IsComment && row.At(0) == "#1" && row.Cells.Skip(1).Distinct().Count() == 1)
            )
            .Count();
    }

    private static bool HoldsValues(List<Row> rows, int column)
    {
        var present = rows.Select(row => row.At(column)).Where(cell => !MissingValues.IsMissing(cell)).ToList();
        return present.Count > 0 && present.Count(Row.IsValue) >= 0.8 * present.Count;
    }

    // With commas, an unquoted decimal comma also gives each row one cell too many; R's quotes tell the two apart.
    private static bool HasRowNames(Row header, List<Row> regular, List<Row> body, char? separator) =>
        2 * regular.Count > body.Count
        && regular[0].Cells.Length == header.Cells.Length + 1
        && regular.Exists(row => row.Cells[^1].Length > 0)
        && regular.TrueForAll(row =>
            row.Cells[0].Length > 0
            && (row.StartsQuoted || separator is not (',' or ' ') || (separator == ' ' && Row.IsValue(row.Cells[0])))
        )
        && (separator != ',' || header.StartsQuoted)
        && regular.DistinctBy(row => row.Cells[0]).Count() == regular.Count;
}
