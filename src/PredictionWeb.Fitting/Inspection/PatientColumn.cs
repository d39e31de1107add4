using PredictionWeb.Fitting.Columns;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds the column that names the patient, in a file with several rows for a patient.</summary>
internal static class PatientColumn
{
    private const int FewestUnnamedPatients = 20;
    private const int MostRowsPerUnnamedPatient = 30;
    private const int FewestVariedValues = 15;
    private const int PairsJudged = 2_000;
    private const int FewestPairs = 10;
    private const double LeastAgreement = 0.9;
    private const double MostCommonestShare = 0.3;
    private const double MostCorrelation = 0.9;

    public static ColumnProfile? Find(Table table, List<ColumnProfile> columns)
    {
        var named = columns.Where(Identifiers.NumbersPatients).OrderByDescending(column => column.Distinct).ToList();
        if (named.Count > 0 && Repeats(named[0], table))
        {
            return named[0];
        }

        // Beside a code for each row or sample, or without a telling heading, the values must prove it.
        var unnamed = named.Count > 0 ? [] : columns.FindAll(column => MayBeCode(column, table));
        var repeating = named.Concat(unnamed).Where(column => Repeats(column, table));
        return repeating.FirstOrDefault(column => DeterminesAnother(column, columns, table));
    }

    public static bool Repeats(ColumnProfile column, Table table) =>
        column.Distinct > 1 && column.Distinct < table.RowCount - column.Missing;

    private static bool MayBeCode(ColumnProfile column, Table table)
    {
        var hasEnoughValues =
            column.Distinct >= FewestUnnamedPatients && column.Distinct >= table.RowCount / MostRowsPerUnnamedPatient;
        if (!hasEnoughValues || column.Missing > 0)
        {
            return false;
        }

        var cells = table.Find(column.Name)!;
        return column.Type switch
        {
            ColumnType.Identifier => !SampledColumn.HoldsDates(column, cells),
            ColumnType.Text => true,
            ColumnType.Number => HasRowsTogether(cells) && cells.Values.All(cell => cell.All(char.IsAsciiDigit)),
            _ => false,
        };
    }

    /// <summary>Codes are given in order of first appearance, so they never fall if equal cells are adjacent.</summary>
    private static bool HasRowsTogether(Column cells) =>
        cells.Codes.Zip(cells.Codes.Skip(1)).All(pair => pair.First <= pair.Second);

    /// <summary>
    /// Rows with one code agree in a column with many values, such as the age, as only one patient's do.
    /// </summary>
    private static bool DeterminesAnother(ColumnProfile code, List<ColumnProfile> columns, Table table)
    {
        var pairs = RowsWithOneCode(table.Find(code.Name)!);
        var measurements = columns.Where(column =>
            column != code
            && column.Type is ColumnType.Number or ColumnType.Date
            && column.Distinct >= FewestVariedValues
        );
        return measurements.Any(column => Agrees(table.Find(column.Name)!, pairs, code));
    }

    private static bool Agrees(Column other, List<(int First, int Later)> pairs, ColumnProfile code)
    {
        string Cell(int row) => other.Values[other.Codes[row]];

        var known = pairs.FindAll(pair =>
            !ColumnProfiler.IsMissing(Cell(pair.First)) && !ColumnProfiler.IsMissing(Cell(pair.Later))
        );
        if (known.Count < FewestPairs)
        {
            return false;
        }

        var agreement = Association.Share(known, pair => Cell(pair.First) == Cell(pair.Later));
        var commonest = known.CountBy(pair => Cell(pair.First)).Max(value => value.Value);
        if (agreement < LeastAgreement || commonest > MostCommonestShare * known.Count)
        {
            return false;
        }

        // A file that is sorted by a measurement has its equal values together, as are those of its other unit.
        double[] rows = [.. known.Select(pair => (double)pair.First)];
        double[] numbers = [.. known.Select(pair => WrittenNumber.Read(Cell(pair.First)).WithPoint)];
        var isSortedByBoth = Math.Abs(Association.RankCorrelation(rows, numbers)) > MostCorrelation;
        return code.Type != ColumnType.Number || !isSortedByBoth;
    }

    private static List<(int First, int Later)> RowsWithOneCode(Column cells)
    {
        const int Unseen = -1;
        var firstRows = new int[cells.Values.Count];
        Array.Fill(firstRows, Unseen);
        var pairs = new List<(int First, int Later)>();
        for (var row = 0; row < cells.Codes.Length && pairs.Count < PairsJudged; row++)
        {
            var code = cells.Codes[row];
            if (firstRows[code] == Unseen)
            {
                firstRows[code] = row;
            }
            else if (!ColumnProfiler.IsMissing(cells.Values[code]))
            {
                pairs.Add((firstRows[code], row));
            }
        }

        return pairs;
    }
}
