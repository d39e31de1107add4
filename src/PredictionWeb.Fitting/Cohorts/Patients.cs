using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Whose each row of a table is, and when it was recorded. Without 'patient', each row is a patient.</summary>
internal sealed class Patients
{
    private Patients(PatientRows rows, double[]? visitTimes, RowAccount account)
    {
        Rows = rows;
        VisitTimes = visitTimes;
        Merged = new(rows, account.Codes);
    }

    public PatientRows Rows { get; }

    /// <summary>Each row's time in years, or NaN; null without 'visits'.</summary>
    public double[]? VisitTimes { get; }

    public MergedColumns Merged { get; }

    /// <summary>Groups the rows that are not left out, in the order of the file.</summary>
    public static Patients Group(Recipe recipe, RowAccount account)
    {
        if (recipe.Patient is null)
        {
            return new(PatientRows.OneEach(account.Table.RowCount), visitTimes: null, account);
        }

        var identifier = account.FileColumn(recipe.Patient);
        for (var row = 0; row < identifier.Codes.Length; row++)
        {
            if (MissingValues.IsMissing(identifier.Values[identifier.Codes[row]]))
            {
                account.LeaveOut(row, "missing patient identifier", identifier.Name);
            }
        }

        return new(PatientRows.Group(identifier, account), visitTimes: null, account);
    }

    /// <summary>The same patients, with their rows in the order of the recipe's visits if it has any.</summary>
    public Patients InOrderOfVisits(Recipe recipe, RowAccount account)
    {
        if (recipe.Visits is not { } visits)
        {
            return this;
        }

        // The date that visits are counted from may stand on one row only.
        var origin = visits.From is null ? null : account.FileColumn(visits.From);
        var eachRow = account.Through(column => column == origin ? Merged.Filled(column) : column);
        var times = TimeReader.Read(visits.WithOrderOf(recipe.Outcome.Time), eachRow, "visits").Years;
        return new(Rows.OrderedBy(times), times, account);
    }
}
