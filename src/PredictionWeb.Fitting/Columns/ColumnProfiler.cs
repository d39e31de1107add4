using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>Finds a column's type, values and gaps, with the same readers that a fit uses.</summary>
internal static class ColumnProfiler
{
    public const int MostLevels = 50;

    /// <summary>The distinct values by which a type is judged.</summary>
    public const int ValuesJudged = 500;

    private const int MostNumbersListed = 12;
    private const int MostProblems = 3;

    private static readonly double[] UsualCodes =
    [
        -9999,
        -999,
        -99,
        -9,
        -8,
        -1,
        8,
        9,
        77,
        88,
        95,
        96,
        97,
        98,
        99,
        99.9,
        777,
        888,
        988,
        989,
        990,
        991,
        992,
        993,
        994,
        995,
        996,
        997,
        998,
        999,
        999.9,
        8888,
        9998,
        9999,
        99999,
    ];

    public static ColumnProfile Profile(Column column, FileLayout layout)
    {
        var counts = new int[column.Values.Count];
        foreach (var code in column.Codes)
        {
            counts[code]++;
        }

        var isMissing = MissingValues.In(column);
        var byPresence = Enumerable.Range(0, counts.Length).ToLookup(code => !isMissing(column.Values[code]));
        var present = byPresence[true].ToList();
        var rows = present.Sum(code => counts[code]);
        var type = TypeOf(column, present, counts, rows);
        var profile = new ColumnProfile(column.Name, type, column.Codes.Length - rows, present.Count)
        {
            MissingAs = Tally(column, byPresence[false], counts),
        };
        return type switch
        {
            ColumnType.Number => WithNumbers(profile, column, counts, layout),
            ColumnType.Date => profile with { Problems = DateProblems(column) },
            ColumnType.Category when Tally(column, present, counts) is var levels => profile with
            {
                Values = levels,
                Distinct = levels.Length,
            },
            _ => profile,
        };
    }

    public static bool IsMissing(string cell) => MissingValues.IsMissing(cell);

    private static ColumnType TypeOf(Column column, List<int> present, int[] counts, int rows)
    {
        var values = present.ConvertAll(code => column.Values[code]);
        var judged = present[..Math.Min(present.Count, ValuesJudged)];

        // A few slips leave a column a number, but "3" among the grades "1-2" and "3" is a level however common it is.
        bool Mostly(Func<string, bool> test) =>
            judged.FindAll(code => test(column.Values[code])) is var passed
            && passed.Count >= 0.7 * judged.Count
            && passed.Sum(code => counts[code]) >= 0.9 * judged.Sum(code => counts[code]);

        var holdsDates = Mostly(cell => WrittenDate.Read(cell).IsDate);
        var holdsNumbers = Mostly(cell => WrittenNumber.Read(cell).IsNumber);
        return rows == 0 ? ColumnType.Empty
            : Identifiers.Match(column.Name, values, rows, holdsDates, holdsNumbers) ? ColumnType.Identifier
            : holdsDates ? ColumnType.Date
            : holdsNumbers ? ColumnType.Number
            : values.Count <= MostLevels && (rows < 10 || values.Count <= 0.7 * rows) ? ColumnType.Category
            : ColumnType.Text;
    }

    /// <summary>Counts spellings that a recipe takes for the same value as one.</summary>
    private static ValueCount[] Tally(Column column, IEnumerable<int> codes, int[] counts) =>
        [
            .. codes
                .GroupBy(code => CellText.Key(column.Values[code]))
                .Select(same => new ValueCount(
                    column.Values[same.MaxBy(code => counts[code])],
                    same.Sum(code => counts[code])
                ))
                .OrderByDescending(value => value.Rows)
                .ThenBy(value => value.Value, StringComparer.Ordinal),
        ];

    private static ColumnProfile WithNumbers(ColumnProfile profile, Column column, int[] counts, FileLayout layout)
    {
        var cells = Numbers.Parse(column, MissingValues.In(column), layout);
        var ascending = Enumerable
            .Range(0, cells.Length)
            .Where(code => !double.IsNaN(cells[code].Value))
            .OrderBy(code => cells[code].Value)
            .ToList();
        profile = profile with { Problems = Problems(column, cells), Unit = Numbers.UnitOf(column) };
        if (ascending.Count == 0)
        {
            return profile;
        }

        var rows = ascending.Sum(code => counts[code]);
        double AtRank(int rank) => cells[ascending.First(code => (rank -= counts[code]) < 0)].Value;
        return profile with
        {
            Min = AtRank(0),
            Median = (AtRank((rows - 1) / 2) / 2) + (AtRank(rows / 2) / 2),
            Max = AtRank(rows - 1),
            Values = ascending.Count <= MostNumbersListed ? Tally(column, ascending, counts) : [],
            LikelyMissingCodes = Tally(column, LikelyCodes(cells, ascending, counts), counts),
        };
    }

    /// <summary>A usual code is suspect when a wide gap parts it from the other values, or a narrow gap and a heap of rows.</summary>
    private static IEnumerable<int> LikelyCodes(NumberCell[] cells, List<int> ascending, int[] counts)
    {
        const int Heap = 5;
        bool IsUsual(int code) => UsualCodes.Contains(cells[code].Value) && !cells[code].IsOpen;
        var (first, last) = (
            ascending.FindIndex(code => !IsUsual(code)),
            ascending.FindLastIndex(code => !IsUsual(code))
        );
        if (first < 0)
        {
            return [];
        }

        var (low, high) = (cells[ascending[first]].Value, cells[ascending[last]].Value);
        var above = ascending[(last + 1)..];
        bool StandsApart(int code, int below) =>
            cells[code].Value - cells[below].Value is var gap
            && (gap > Math.Max(2, (high - low) / 3) || (gap >= Heap && counts[code] >= Heap * counts[below]));
        var start = Enumerable
            .Range(0, above.Count)
            .FirstOrDefault(at => StandsApart(above[at], ascending[last + at]), above.Count);
        return ascending[..first]
            .Where(code => cells[code].Value < 0 && low >= 0 && (cells[code].Value < -1 || high > 1))
            .Concat(above[start..]);
    }

    // An open order of day and month is no fault of one column: its partner in the recipe may settle it.
    private static string[] DateProblems(Column column)
    {
        try
        {
            return Enum.GetValues<DateOrder>()
                .Select(order => Dates.Parse([column], order, IsMissing)[0])
                .OrderBy(cells => cells.Count(cell => cell.Problem is not null))
                .Select(cells => Problems(column, cells))
                .First();
        }
        catch (UnreadableFileException refusal)
        {
            return [refusal.Message];
        }
    }

    private static string[] Problems(Column column, NumberCell[] cells) =>
        [
            .. cells
                .Index()
                .Where(cell => cell.Item.Problem is not null)
                .Take(MostProblems)
                .Select(cell => $"Line {column.FirstLineOf(cell.Index)}: {cell.Item.Problem}"),
        ];
}
