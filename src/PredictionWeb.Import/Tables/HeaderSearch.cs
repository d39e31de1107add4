namespace PredictionWeb.Import;

/// <summary>Finds which of a file's first rows name the columns.</summary>
internal static class HeaderSearch
{
    private const int MostFurtherRows = 5;
    private const double LeastShareOfValues = 0.8;

    /// <summary>The index of the header among the sample's rows.</summary>
    public static int Locate(Sample sample, bool isText)
    {
        var rows = sample.Rows;
        var likely = LocateByShape(sample, isText);
        var matches = rows.ConvertAll(sample.MatchesIn);
        var best = Enumerable.Range(0, rows.Count).MaxBy(at => (matches[at], at == likely, !rows[at].IsComment));

        // One match below the likely header may be a value that happens to equal a wanted name.
        var isAmongPatients = best > likely && rows[likely..(best + 1)].Exists(row => row.HasValues);
        var neededMatches = isAmongPatients ? 2 : 1;
        return matches[best] >= neededMatches ? best : likely;
    }

    /// <summary>How many of the rows right below the header hold units, labels or second names.</summary>
    public static int CountFurtherRows(List<Row> below, Sample sample)
    {
        var candidates = below.Take(MostFurtherRows).TakeWhile(row => IsPriorityRow(row) || !row.HasValues).ToList();
        var body = below[candidates.Count..];
        return candidates.TakeWhile(row => IsFurtherHeader(row, body, sample)).Count();
    }

    /// <summary>Whether most of the column's cells are numbers or dates.</summary>
    public static bool HoldsValues(List<Row> rows, int column)
    {
        var present = rows.Select(row => row.At(column)).Where(cell => !MissingValues.IsMissing(cell)).ToList();
        return present.Count > 0 && present.Count(Row.IsValue) >= LeastShareOfValues * present.Count;
    }

    private static int LocateByShape(Sample sample, bool isText)
    {
        bool IsWide(Row row)
        {
            var hasEnoughCells = !isText || row.Cells.Length >= sample.UsualCount - 1;
            return !row.IsRule && hasEnoughCells && 2 * row.Filled > sample.UsualFilled;
        }

        var rows = sample.Rows;
        var first = rows.FindIndex(row => !row.IsComment && IsWide(row));
        if (first < 0)
        {
            return Math.Max(0, rows.FindIndex(IsWide));
        }

        if (rows[first].HasValues)
        {
            var commentedHeader = rows.FindLastIndex(first, row => IsWide(row) && !row.HasValues);
            if (commentedHeader >= 0)
            {
                return commentedHeader;
            }

            if (HeaderBelowTitles(rows, first) is { } header)
            {
                return header;
            }

            // A header with too few names: its rows are then refused, instead of one of them being taken for it.
            var followsShortHeader =
                first > 0 && rows[first - 1] is { IsComment: false, HasValues: false, Filled: > 1 };
            if (followsShortHeader)
            {
                return first - 1;
            }
        }

        var hasGroupHeadings = first + 1 < rows.Count && HeadsGroupsOfColumns(rows[first], rows[first + 1]);
        return hasGroupHeadings ? first + 1 : first;
    }

    /// <summary>Looks past titles that hold values, such as "Exported, 2024-03-01, by, the registry".</summary>
    private static int? HeaderBelowTitles(List<Row> rows, int firstTitle)
    {
        var searched = Math.Min(MostFurtherRows, rows.Count - firstTitle);
        var index = rows.FindIndex(firstTitle, searched, row => !row.HasValues);
        if (index < 0 || rows[index].IsComment)
        {
            return null;
        }

        var isFullerThanTitles = rows[firstTitle..index].TrueForAll(title => title.Filled < rows[index].Filled);
        return isFullerThanTitles ? index : null;
    }

    private static bool HeadsGroupsOfColumns(Row row, Row next)
    {
        var nextMayBeHeader = next is { IsComment: false, IsRule: false, HasValues: false };

        // A true header may leave its first or last column without a name.
        var mayLackOneName = row.Extent == row.Filled || row.At(0).Length == 0;
        var mostNames = mayLackOneName ? row.Filled + 1 : row.Filled;
        return nextMayBeHeader && next.Filled > mostNames;
    }

    /// <summary>cBioPortal gives each column a priority, in a comment row that starts with "#1".</summary>
    private static bool IsPriorityRow(Row row) => row.At(0) == "#1";

    /// <summary>
    /// A further header holds only units; or it has words over at least two columns of numbers, no number, and no word
    /// that is expected or recurs in its column, which a patient's row with typing errors in it would have.
    /// </summary>
    private static bool IsFurtherHeader(Row row, List<Row> body, Sample sample)
    {
        bool IsUnit(int column) => Units.Read(row.Cells[column].AsSpan().Trim("()[]"), isSetApart: true) is not null;
        bool IsWordOverValues(int column) => !char.IsAsciiDigit(row.Cells[column][0]) && HoldsValues(body, column);
        bool Recurs(int column) => body.Exists(other => other.At(column) == row.Cells[column] && other.HasValues);

        var holdsOnlyPriorities = IsPriorityRow(row) && row.Cells.Skip(1).Distinct().Count() == 1;
        if (row.IsRule || holdsOnlyPriorities)
        {
            return true;
        }

        var filled = Enumerable
            .Range(0, row.Cells.Length)
            .Where(at => !MissingValues.IsMissing(row.Cells[at]))
            .ToList();
        var holdsOnlyUnits = filled.Count > 0 && filled.TrueForAll(at => IsUnit(at) && HoldsValues(body, at));
        var holdsLabels =
            filled.Count(IsWordOverValues) >= 2 && !sample.HasExpectedValue(row) && !filled.Exists(Recurs);
        return holdsOnlyUnits || holdsLabels;
    }
}
