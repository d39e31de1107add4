using System.Globalization;
using System.Text;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Tests.Inspecting;

/// <summary>Invented patients, in the layouts of cBioPortal and TCGA and in a plain one.</summary>
internal static class LookAlikes
{
    public const int Patients = 160;

    // Every tenth patient has no outcome. Of the others, the last digit decides: 0 to 2 cancer, 3 and 4 another cause.
    private static readonly Patient[] All =
    [
        .. Enumerable
            .Range(0, Patients)
            .Select(row => new Patient(
                row,
                Age: 40 + (row * 37 % 41),
                Days: 30 + (row * 613 % 3001),
                IsTreated: row % 3 == 0,
                Outcome: (row % 10) switch
                {
                    < 3 => "cancer",
                    < 5 => "other",
                    < 9 => "alive",
                    _ => null,
                }
            )),
    ];

    public static string Plain { get; } =
        Lines(["age\ttreated\tdays\toutcome"], patient =>
            [patient.Age, patient.IsTreated ? "yes" : "no", patient.Days, patient.Outcome ?? "NA"]
        );

    public static string CBioPortal { get; } =
        Lines(
            [
                "#Patient Identifier\tAge at Diagnosis\tChemotherapy\t"
                    + "Overall Survival (Months)\tOverall Survival Status\tPatient's Vital Status",
                "#A code for the patient.\tAge, in years\tChemotherapy\t"
                    + "Months since diagnosis\tAlive or not\tAlive, or the cause of death",
                "#STRING\tNUMBER\tSTRING\tNUMBER\tSTRING\tSTRING",
                "#1\t1\t1\t1\t1\t1",
                "PATIENT_ID\tAGE_AT_DIAGNOSIS\tCHEMOTHERAPY\tOS_MONTHS\tOS_STATUS\tVITAL_STATUS",
            ],
            patient =>
                [
                    $"XX-{patient.Row:0000}",
                    patient.Age + ".0",
                    patient.IsTreated ? "YES" : "NO",
                    patient.Outcome is null ? "" : patient.Days * 12 / 365.25,
                    patient.Outcome switch
                    {
                        null => "",
                        "alive" => "0:LIVING",
                        _ => "1:DECEASED",
                    },
                    patient.Outcome switch
                    {
                        null => "",
                        "alive" => "Living",
                        "cancer" => "Died of Disease",
                        _ => "Died of Other Causes",
                    },
                ]
        );

    public static string Tcga { get; } =
        Lines(
            [
                "bcr_patient_barcode\tage_at_diagnosis\tradiation\tvital_status\t"
                    + "last_contact_days_to\tdeath_days_to\tdisease_code",
                "bcr_patient_barcode\tage_at_initial_pathologic_diagnosis\tradiation_therapy\tvital_status\t"
                    + "days_to_last_followup\tdays_to_death\tdisease_code",
                "CDE_ID:1\tCDE_ID:2\tCDE_ID:3\tCDE_ID:4\tCDE_ID:5\tCDE_ID:6\tCDE_ID:",
            ],
            patient =>
                [
                    $"TCGA-XX-{patient.Row:0000}",
                    patient.Age,
                    patient.IsTreated ? "YES" : "NO",
                    patient.Outcome switch
                    {
                        null => "[Discrepancy]",
                        "alive" => "Alive",
                        _ => "Dead",
                    },
                    patient.Outcome is "alive" ? patient.Days : "[Not Available]",
                    patient.Outcome is "cancer" or "other" ? patient.Days : "[Not Applicable]",
                    "[Not Available]",
                ]
        );

    public static Table Read(string text, IReadOnlyCollection<string>? wanted = null) =>
        Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), wanted, ImportLimits.Default);

    private static string Lines(string[] head, Func<Patient, object[]> cells) =>
        string.Join(
            '\n',
            head.Concat(
                All.Select(patient =>
                    string.Join(
                        '\t',
                        cells(patient).Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))
                    )
                )
            )
        );

    private sealed record Patient(int Row, int Age, int Days, bool IsTreated, string? Outcome);
}
