using System.Globalization;
using System.Text.RegularExpressions;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>Spots columns that may identify a patient, by their name or by their values.</summary>
internal static partial class Identifiers
{
    private const string Personal =
        "surname forename firstname lastname fullname initials address street postcode postal zip zipcode phone telephone "
        + "email ssn mrn dob birthdate birthday dateofbirth nachname vorname geburtsdatum adresse prénom naissance";

    // These also name harmless columns, such as "drug name" and "centre id", so the values must vary as people do.
    private const string PersonalIfVaried =
        "id pid patid patientid identifier uuid barcode name nom nhs accession record";

    private const int EnoughToJudge = 10;

    /// <param name="present">The column's distinct values, without the missing ones.</param>
    /// <param name="rows">The rows that have a value.</param>
    public static bool Match(string name, List<string> present, int rows, bool holdsDates, bool holdsNumbers)
    {
        var words = ColumnName.Words(name);
        var areAllDifferent = present.Count == rows && rows >= EnoughToJudge;
        return ColumnName.Has(name, Personal)
            || (holdsDates && ColumnName.Has(name, "birth born"))
            || words is ["name"] or ["patient" or "first" or "last" or "full" or "given" or "family", "name"]
            || (
                (
                    ColumnName.Has(name, PersonalIfVaried)
                    || words
                        is ["patient" or "subject" or "case"]
                            or ["patient" or "subject" or "case" or "hospital", "no" or "nr" or "number"]
                )
                && (
                    2 * present.Count > rows
                    || (2 * present.Count == rows && rows >= 2 * EnoughToJudge)
                    || present.Count > ColumnProfiler.MostLevels
                )
            )
            || present.Take(ColumnProfiler.ValuesJudged).Any(value => value.Length < 100 && Contact().IsMatch(value))
            || (areAllDifferent && !holdsDates && (!holdsNumbers || name == Header.RowNames || AreSerial(present)));
    }

    /// <summary>Whether the column seems to give each patient a code, as opposed to each row, tumour or centre.</summary>
    public static bool NumbersPatients(ColumnProfile column) =>
        column.Type == ColumnType.Identifier
        && ColumnName.Words(column.Name) is var words
        && (
            words is ["id" or "pid" or "patid" or "patientid" or "mrn" or "patient" or "subject"]
            || (
                ColumnName.Has(column.Name, "patient subject case cases")
                && ColumnName.Has(column.Name, "id identifier uuid barcode no nr number")
            )
        );

    private static bool AreSerial(List<string> values) =>
        long.TryParse(values[0], CultureInfo.InvariantCulture, out var first)
        && values
            .Index()
            .All(value =>
                long.TryParse(value.Item, CultureInfo.InvariantCulture, out var number) && number == first + value.Index
            );

    // An e-mail address, or a US social security number.
    [GeneratedRegex(@"[^@\s]+@[^@\s]+\.\p{L}{2,}|^[0-9]{3}-[0-9]{2}-[0-9]{4}$")]
    private static partial Regex Contact();
}
