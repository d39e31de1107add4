using System.Globalization;
using System.Text.RegularExpressions;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>Spots columns that may identify a patient, by their name or by their values.</summary>
internal static partial class Identifiers
{
    private const string Personal =
        "surname forename firstname lastname fullname initials address street postcode postal zip zipcode "
        + "phone telephone email ssn mrn dob birthdate birthday dateofbirth "
        + "nachname vorname geburtsdatum adresse prénom naissance";

    // These also name harmless columns, such as "drug name" and "centre id", so the values must vary as people do.
    private const string PersonalIfVaried =
        "id pid patid patientid identifier uuid barcode name nom nhs accession record";

    private const int EnoughToJudge = 10;
    private const int ContactShorterThan = 100;

    /// <param name="present">The column's distinct values, without the missing ones.</param>
    /// <param name="rows">The rows that have a value.</param>
    public static bool Match(string name, List<string> present, int rows, bool holdsDates, bool holdsNumbers)
    {
        var hasPersonalName = IsPersonalName(name) || (holdsDates && new Heading(name).Has(TimeWords.Birth));
        var isCodePerPatient = MayNameCode(name) && VariesByPatient(present.Count, rows);
        if (hasPersonalName || isCodePerPatient || HoldsContacts(present))
        {
            return true;
        }

        // Dates and measurements may all differ without identifying anybody.
        var areAllDifferent = present.Count == rows && rows >= EnoughToJudge;
        return areAllDifferent && !holdsDates && (!holdsNumbers || name == Header.RowNames || AreSerial(present));
    }

    /// <summary>
    /// Whether the column seems to give each patient a code, as opposed to each row, tumour or centre.
    /// </summary>
    public static bool NumbersPatients(ColumnProfile column) =>
        column.Type == ColumnType.Identifier && NamesPatientCode(column.Name);

    private static bool NamesPatientCode(string name)
    {
        var heading = new Heading(name);
        var isUsualName = heading.Words.Length > 0 && CovariateWords.PatientCode.IsIn(string.Concat(heading.Words));
        return isUsualName || (heading.Has(CovariateWords.Patient) && heading.Has(CovariateWords.Code));
    }

    private static bool IsPersonalName(string name)
    {
        var words = ColumnName.Words(name);
        return ColumnName.Has(name, Personal)
            || words is ["name"]
            || words is ["patient" or "first" or "last" or "full" or "given" or "family", "name"];
    }

    private static bool MayNameCode(string name)
    {
        var words = ColumnName.Words(name);
        return ColumnName.Has(name, PersonalIfVaried)
            || NamesPatientCode(name)
            || words is ["case"]
            || words is ["hospital", "no" or "nr" or "number"];
    }

    private static bool VariesByPatient(int distinct, int rows)
    {
        var mostRowsDiffer = 2 * distinct > rows;
        var hasTwoRowsEach = 2 * distinct == rows && distinct >= EnoughToJudge;
        return mostRowsDiffer || hasTwoRowsEach || distinct > ColumnProfiler.MostLevels;
    }

    private static bool HoldsContacts(List<string> values) =>
        values
            .Take(ColumnProfiler.ValuesJudged)
            .Any(value => value.Length < ContactShorterThan && Contact().IsMatch(value));

    private static bool AreSerial(List<string> values)
    {
        static long? Integer(string value) =>
            long.TryParse(value, CultureInfo.InvariantCulture, out var number) ? number : null;

        var first = Integer(values[0]);
        return first is not null && values.Index().All(value => Integer(value.Item) == first + value.Index);
    }

    // An e-mail address, or a US social security number.
    [GeneratedRegex(@"[^@\s]+@[^@\s]+\.\p{L}{2,}|^[0-9]{3}-[0-9]{2}-[0-9]{4}$")]
    private static partial Regex Contact();
}
