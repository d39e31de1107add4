using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Notices a file with several rows for a patient, whose recipe counts each row as one.</summary>
internal static class RepeatedPatients
{
    private const string PatientWords =
        "patient patients pat pt subject subj case cases participant person record study fall paciente paziente";
    private const string CodeWords = "id identifier uuid barcode no nr num number code key ref nummer numero";
    private const string IdentifierWords =
        "pid patid patientid patno ptid mrn usubjid subjid subjectid caseid recordid studyid "
        + "fallnummer patientennummer dossier";

    private const int FewestPatients = 10;
    private const int TooManyForChance = 20;
    private const int ValuesJudged = 100;

    /// <summary>The share of repeats that have the same outcome where a column identifies patients.</summary>
    private const double NearlyAll = 0.9;

    /// <summary>A column that is correlated with follow-up by more than this is a time, and no identifier.</summary>
    private const double LargestCorrelation = 0.8;

    /// <summary>Whether to read a column that the recipe does not name. An identifier usually comes first.</summary>
    public static bool MayIdentify(string name, int index) => index == 0 || NamesPatient(name) || NamesCode(name);

    public static void Note(Recipe recipe, OutcomeRecords outcome, RowAccount account)
    {
        var table = account.Table;
        var read = recipe.Columns().Select(account.FileColumn).ToHashSet();
        bool IsCandidate(Column column) =>
            !read.Contains(column) && MayIdentify(column.Name, column.Name == table.ColumnNames[0] ? 0 : 1);

        foreach (var column in table.Columns.Where(IsCandidate))
        {
            var repeats = Repeats(column, outcome, table);
            if (repeats is null)
            {
                continue;
            }

            account.Note(
                Notice.RepeatedPatients,
                $"Column {Prose.Quote(column.Name)} seems to identify patients, but {repeats.Count:N0} of the "
                    + $"{Prose.Count(outcome.Rows.Length, "row")} used repeat an earlier value ({repeats.Lines}). "
                    + "Each row is counted as a patient, which biases the results and narrows their intervals. "
                    + "Name that column as 'patient', so that a patient's rows become one."
            );
            return;
        }
    }

    /// <summary>
    /// Needs no identifier. Equal patients are adjacent in a cohort, so two rows for each show as a run of pairs.
    /// </summary>
    public static IEnumerable<Notice> Doubled(Cohort cohort)
    {
        bool IsPair(int first) =>
            cohort.Time[first] == cohort.Time[first + 1]
            && cohort.Cause[first] == cohort.Cause[first + 1]
            && cohort.Variables.All(variable => variable.Values[first].Equals(variable.Values[first + 1]));

        var isAllPairs = cohort.Count % 2 == 0 && Enumerable.Range(0, cohort.Count / 2).All(pair => IsPair(2 * pair));
        if (isAllPairs && cohort.Time.Distinct().Count() >= TooManyForChance)
        {
            yield return new(
                Notice.RepeatedPatients,
                "Every row used has a duplicate with the same values. If the file has several rows for each patient, "
                    + "such as one for each treatment, the confidence intervals are too narrow. "
                    + "Name the column that identifies a patient as 'patient', or keep one row for each."
            );
        }
    }

    private static bool NamesCode(string name) => ColumnName.Has(name, CodeWords);

    private static bool NamesPatient(string name)
    {
        var isOneWord = ColumnName.Words(name).Length == 1;
        var namesPerson = ColumnName.Has(name, PatientWords);
        return ColumnName.Has(name, IdentifierWords)
            || (isOneWord && (namesPerson || ColumnName.Has(name, "id")))
            || (namesPerson && NamesCode(name));
    }

    /// <summary>
    /// The rows that repeat an earlier value; null if there are none, or if the column is no identifier.
    /// </summary>
    private static RowTally? Repeats(Column column, OutcomeRecords outcome, Table table)
    {
        const int NotSeen = -1;
        var followUp = outcome.FollowUp;
        var firstRowOf = new int[column.Values.Count];
        Array.Fill(firstRowOf, NotSeen);
        var repeats = new RowTally(table);
        var sameOutcome = 0;
        foreach (var row in outcome.Rows)
        {
            var code = column.Codes[row];
            var first = firstRowOf[code];
            if (first == NotSeen)
            {
                firstRowOf[code] = row;
            }
            else if (!MissingValues.IsMissing(column.Values[code]))
            {
                repeats.Add(row);
                var isSameTime = followUp.Recorded.Years[row] == followUp.Recorded.Years[first];
                sameOutcome += isSameTime && followUp.Status[row] == followUp.Status[first] ? 1 : 0;
            }
        }

        var patients = firstRowOf.Length - firstRowOf.AsSpan().Count(NotSeen);
        if (repeats.Count == 0 || patients < FewestPatients)
        {
            return null;
        }

        var repeatsOutcome = repeats.Count >= FewestPatients && sameOutcome >= NearlyAll * repeats.Count;
        var isIdentifier = NamesPatient(column.Name) || (repeatsOutcome && !IsTime(column, outcome, table));
        return isIdentifier ? repeats : null;
    }

    /// <summary>Patients who share a date, or a follow-up in another unit, may well share their outcome.</summary>
    private static bool IsTime(Column column, OutcomeRecords outcome, Table table)
    {
        var judged = column.Values.Take(ValuesJudged).ToList();
        var numberCount = judged.Count(cell => WrittenNumber.Read(cell).IsNumber);
        if (2 * numberCount <= judged.Count)
        {
            return 2 * judged.Count(cell => WrittenDate.Read(cell).IsDate) > judged.Count;
        }

        var cells = Numbers.Parse(column, cell => MissingValues.IsMissing(cell), table.Layout);
        var rows = Array.FindAll(outcome.Rows, row => !double.IsNaN(cells[column.Codes[row]].Value));
        var values = rows.Select(row => cells[column.Codes[row]].Value);
        var times = Variable.Gather(outcome.FollowUp.Recorded.Years, rows);
        return Math.Abs(MathNet.Numerics.Statistics.Correlation.Pearson(values, times)) > LargestCorrelation;
    }
}
