namespace PredictionWeb.Import;

/// <summary>The first rows of a file, read one way, and how much they look like the wanted table.</summary>
public sealed class Sample
{
    private const int MostRows = 200;
    private const int MostLines = 2_000;
    private const int MostCharacters = 1 << 20;

    private readonly HashSet<string> wanted;
    private readonly HashSet<string> expected;

    private Sample(List<Row> rows, IReadOnlyCollection<string> wantedNames, bool isGrid, UnreadableFileException? fault)
    {
        Rows = rows;
        Fault = fault;
        wanted = [.. wantedNames.Select(CellText.Key)];
        var expectedValues = WantedColumns.ValuesOf(wantedNames).Where(value => !MissingValues.IsMissing(value));
        expected = [.. expectedValues.Select(CellText.Key)];
        Matches = rows.Select(MatchesIn).DefaultIfEmpty().Max();

        // Identifiers such as "#12" make every row look like a comment.
        var plain = rows.Count(row => !row.IsComment) > 1 ? rows.FindAll(row => !row.IsComment) : rows;
        var split = plain.FindAll(row => row.Cells.Length > 1 && !row.HasStrayQuote);
        UsualCount = CommonestCellCount(split);
        var upperQuartile = plain.Count * 3 / 4;
        UsualFilled = plain.Select(row => row.Filled).Order().ElementAtOrDefault(upperQuartile);
        RegularRows = split.Count(row => isGrid || row.Cells.Length == UsualCount);
        IsTable = 2 * RegularRows >= plain.Count && RegularRows > 0;
    }

    /// <summary>The rows that are not blank.</summary>
    public List<Row> Rows { get; }

    /// <summary>What ended the sample early. It counts only if this way of reading is the one chosen.</summary>
    public UnreadableFileException? Fault { get; }

    /// <summary>The most wanted names in any one row.</summary>
    public int Matches { get; }

    /// <summary>The commonest number of cells in a row.</summary>
    public int UsualCount { get; }

    /// <summary>The upper quartile of the number of filled cells in a row.</summary>
    public int UsualFilled { get; }

    /// <summary>The rows with several cells; in text, only those with the usual number.</summary>
    public int RegularRows { get; }

    /// <summary>At least half of the rows are regular.</summary>
    public bool IsTable { get; }

    public static Sample Take(RowSource source, IReadOnlyCollection<string> wanted, bool isGrid, int skip = 0)
    {
        var rows = new List<Row>();
        try
        {
            var size = 0;
            while (rows.Count < MostRows && size < MostCharacters && source.Line < MostLines && source.Read())
            {
                var row = source.Copy();
                size += 1 + row.Cells.Sum(cell => cell.Length + 1);
                if (row.Filled > 0 && row.Line > skip)
                {
                    rows.Add(row);
                }
            }
        }
        catch (UnreadableFileException fault)
        {
            return new Sample(rows, wanted, isGrid, fault);
        }

        return new Sample(rows, wanted, isGrid, null);
    }

    /// <summary>Whether the row has a value that is expected of a patient, such as a level.</summary>
    public bool HasExpectedValue(Row row) => row.Cells.Any(cell => expected.Contains(CellText.Key(cell)));

    public int MatchesIn(Row row)
    {
        if (wanted.Count == 0)
        {
            return 0;
        }

        var keys = row.Cells.Where(cell => cell.Length > 0).Select(cell => CellText.Key(Header.Uncommented(cell)));
        return keys.Where(wanted.Contains).Distinct().Count();
    }

    // The later rows win a tie, since titles come first.
    private static int CommonestCellCount(List<Row> rows) =>
        rows.Count == 0 ? 1 : Enumerable.Reverse(rows).CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
}
