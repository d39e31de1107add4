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

    // A few typing errors leave a column a number, but "3" among the grades "1-2" and "3" is a level however common it
    // is. So a type must suit most of the distinct values as well as most of the rows.
    private const double LeastShareOfValues = 0.7;
    private const double LeastShareOfRows = 0.9;

    // The values of a category repeat, which can be seen only with enough rows.
    private const double MostLevelsPerRow = 0.7;
    private const int RowsToSeeRepeats = 10;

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
            ColumnType.Category => WithLevels(profile, Tally(column, present, counts)),
            _ => profile,
        };
    }

    public static bool IsMissing(string cell) => MissingValues.IsMissing(cell);

    private static ColumnType TypeOf(Column column, List<int> present, int[] counts, int rows)
    {
        var values = present.ConvertAll(code => column.Values[code]);
        var judged = present[..Math.Min(present.Count, ValuesJudged)];

        bool Mostly(Func<string, bool> test)
        {
            var passed = judged.FindAll(code => test(column.Values[code]));
            var suitsMostValues = passed.Count >= LeastShareOfValues * judged.Count;
            var suitsMostRows = passed.Sum(code => counts[code]) >= LeastShareOfRows * judged.Sum(code => counts[code]);
            return suitsMostValues && suitsMostRows;
        }

        if (rows == 0)
        {
            return ColumnType.Empty;
        }

        var holdsDates = Mostly(DateEvidence.TestFor(column));
        var isMeasured = judged.Count > MostNumbersListed;
        var holdsNumbers = Mostly(cell =>
            WrittenNumber.Read(cell).IsNumber || (isMeasured && DetectionLimit.NumberFor(cell) is not null)
        );
        if (Identifiers.Match(column.Name, values, rows, holdsDates, holdsNumbers))
        {
            return ColumnType.Identifier;
        }

        if (holdsDates)
        {
            return ColumnType.Date;
        }

        if (holdsNumbers)
        {
            return ColumnType.Number;
        }

        var valuesRepeat = rows < RowsToSeeRepeats || values.Count <= MostLevelsPerRow * rows;
        return values.Count <= MostLevels && valuesRepeat ? ColumnType.Category : ColumnType.Text;
    }

    /// <summary>Counts spellings that a recipe takes for the same value as one.</summary>
    private static ValueCount[] Tally(Column column, IEnumerable<int> codes, int[] counts)
    {
        ValueCount Count(IEnumerable<int> spellings)
        {
            var commonest = spellings.MaxBy(code => counts[code]);
            return new(column.Values[commonest], spellings.Sum(code => counts[code]));
        }

        var values = codes.GroupBy(code => CellText.Key(column.Values[code])).Select(Count);
        return [.. values.OrderByDescending(value => value.Rows).ThenBy(value => value.Value, StringComparer.Ordinal)];
    }

    private static ColumnProfile WithLevels(ColumnProfile profile, ValueCount[] levels) =>
        profile with
        {
            Values = levels,
            Distinct = levels.Length,
        };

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
        double AtRank(int rank)
        {
            var position = 0;
            var rowsSoFar = counts[ascending[0]];
            while (rowsSoFar <= rank)
            {
                position++;
                rowsSoFar += counts[ascending[position]];
            }

            return cells[ascending[position]].Value;
        }

        return profile with
        {
            Min = AtRank(0),
            Median = (AtRank((rows - 1) / 2) / 2) + (AtRank(rows / 2) / 2),
            Max = AtRank(rows - 1),
            Values = ascending.Count <= MostNumbersListed ? Tally(column, ascending, counts) : [],
            LikelyMissingCodes = Tally(column, MissingValueCodes.Likely(cells, ascending, counts), counts),
        };
    }

    // An ambiguous order of day and month is no fault of one column: the other date in the recipe may settle it.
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

    private static string[] Problems(Column column, NumberCell[] cells)
    {
        var faulty = cells.Index().Where(cell => cell.Item.Problem is not null).Take(MostProblems);
        return [.. faulty.Select(cell => $"Line {column.FirstLineOf(cell.Index)}: {cell.Item.Problem}")];
    }
}
