using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// The rows by which a table is judged: all of a small table, and the same few thousand of a large one.
/// </summary>
internal sealed class RowSample
{
    private const int UsualRows = 5_000;

    public RowSample(Table table, IReadOnlyList<ColumnProfile> profiles, string? patient)
    {
        Whole = table;
        Table = Draw(table, patient);
        Patient = patient;

        var columns = profiles.Select(profile => (Profile: profile, Cells: Table.Find(profile.Name)!)).ToList();
        var dates = columns.Where(column => SampledColumn.HoldsDates(column.Profile, column.Cells));
        var order = OrderOf([.. dates.Select(column => column.Cells)]);
        Columns = columns.ConvertAll(column => new SampledColumn(column.Profile, column.Cells, table.Layout, order));

        var rows = Enumerable.Range(0, Table.RowCount);
        var patientColumn = Columns.Find(column => column.Name == patient);
        var identified = rows.Where(row => patientColumn?.IsKnown(row) ?? true);
        Patients = [.. identified.GroupBy(row => patientColumn?.Values[row] ?? row).Select(group => group.ToArray())];
    }

    public Table Whole { get; }

    public Table Table { get; }

    /// <summary>The column that names a patient, if a patient has several rows.</summary>
    public string? Patient { get; }

    public List<SampledColumn> Columns { get; }

    /// <summary>Each patient's rows, in the order of the file.</summary>
    public int[][] Patients { get; }

    public SampledColumn this[string name] => Columns.First(column => column.Name == name);

    /// <summary>
    /// Takes all of a patient's rows or none, by a hash, so that a pattern in the rows has no effect.
    /// </summary>
    public static Table Draw(Table table, string? patient)
    {
        if (!IsLarge(table))
        {
            return table;
        }

        var patientCodes = patient is null ? null : table.Find(patient)?.Codes;
        var limit = ulong.MaxValue / (ulong)table.RowCount * UsualRows;
        bool IsDrawn(int row) => SeededRandom.Mix((ulong)(patientCodes?[row] ?? row) + 1) <= limit;

        return table.Select([.. Enumerable.Range(0, table.RowCount).Where(IsDrawn)]);
    }

    public static bool IsLarge(Table table) => table.RowCount > UsualRows;

    /// <summary>The share of the patients who have a value in the column.</summary>
    public double Coverage(SampledColumn column) => Association.Share(Patients, rows => rows.Any(column.IsKnown));

    /// <summary>The order of day and month that suits the most cells.</summary>
    private static DateOrder OrderOf(List<Column> dates)
    {
        var written = dates.SelectMany(column => column.Values).Select(WrittenDate.Read).ToList();
        var dayFirst = written.Count(date => date.DayFirst is not null);
        var monthFirst = written.Count(date => date.MonthFirst is not null);
        return monthFirst > dayFirst ? DateOrder.Mdy : DateOrder.Dmy;
    }
}
