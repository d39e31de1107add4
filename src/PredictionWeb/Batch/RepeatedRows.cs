using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>
/// The rows that belong to one patient. A row keeps its own values, and an empty cell takes the patient's first value,
/// as in a fit. A covariate that changes from visit to visit takes the latest earlier value.
/// </summary>
internal sealed class RepeatedRows
{
    private readonly int[][] patients;

    /// <summary>For each row, a number that orders the visits; NaN if it is not known.</summary>
    private readonly double[] visitTimes;

    private RepeatedRows(int[][] patients, double[] visitTimes)
    {
        this.patients = patients;
        this.visitTimes = visitTimes;
    }

    public static IEnumerable<string> Headings(StoredReading recipe) =>
        recipe.Patient is { } patient ? [patient, .. recipe.Visits?.EndColumns() ?? []] : [];

    /// <summary>Null unless the recipe names a column of patients, and a patient has several rows in it.</summary>
    public static RepeatedRows? In(Table table, StoredReading recipe)
    {
        if (recipe.Patient is null || table.Find(recipe.Patient) is not { } column)
        {
            return null;
        }

        string? IdentifierOf(string cell) => MissingValues.IsMissing(cell) ? null : CellText.Key(cell);

        var identifiers = column.Values.Select(IdentifierOf).ToList();
        var byPatient = Enumerable.Range(0, table.RowCount).GroupBy(row => identifiers[column.Codes[row]]);
        var repeated = byPatient.Where(rows => rows.Key is not null).Select(rows => rows.ToArray());
        int[][] patients = [.. repeated.Where(rows => rows.Length > 1)];
        return patients.Length == 0 ? null : new(patients, VisitTimes(table, recipe.Visits));
    }

    public CovariateValues Completed(CovariateValues values, Covariate covariate)
    {
        var message = $"{covariate.Title} is empty in this row, and is taken from another row of the same patient.";
        var notice = new Notice(Notice.RepeatedPatients, message);
        CovariateCell[] copies = [.. values.Cells.Select(cell => cell with { Notice = cell.Notice ?? notice })];
        var codes = (int[])values.Codes.Clone();
        bool HasValue(int row) => !values.At(row).IsEmpty;

        var changes = covariate.Updated || covariate.Onset;
        foreach (var rows in patients)
        {
            var ordered = changes ? InOrderOfVisits(rows) : rows;
            var source = changes ? -1 : ordered.FirstOrDefault(HasValue, defaultValue: -1);
            foreach (var row in ordered)
            {
                if (HasValue(row))
                {
                    source = changes ? row : source;
                }
                else if (source >= 0)
                {
                    codes[row] = values.Cells.Length + values.Codes[source];
                }
            }
        }

        return values with
        {
            Codes = codes,
            Cells = [.. values.Cells, .. copies],
        };
    }

    private static double[] VisitTimes(Table table, TimeRecipe? visits)
    {
        var column = visits?.EndColumns().Select(table.Find).OfType<Column>().FirstOrDefault();
        if (visits is null || column is null)
        {
            return [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        }

        var isMissing = CovariateReader.MissingTest(visits.Missing);
        var holdsDates = visits is { Columns: null, Unit: null };
        var cells = holdsDates
            ? Dates.Parse([column], visits.DateOrder, isMissing)[0]
            : Numbers.Parse(column, isMissing, table.Layout);
        return Array.ConvertAll(column.Codes, code => cells[code].Value);
    }

    /// <summary>A row without a time neither gives nor takes a value.</summary>
    private int[] InOrderOfVisits(int[] rows) =>
        [.. rows.Where(row => !double.IsNaN(visitTimes[row])).OrderBy(row => visitTimes[row])];
}
