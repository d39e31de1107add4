using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Commands;

/// <summary>The patients of reference cases, laid out as cBioPortal and TCGA serve theirs, must give the values computed in R for the plain files.</summary>
public sealed class PortalFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_cBioPortal_file_has_comment_rows_months_and_patients_without_an_outcome()
    {
        string[] head =
        [
            "#Patient Identifier\tAge at Diagnosis\tTumor Size\tLymph nodes examined positive\tOverall Survival (Months)\tPatient's Vital Status",
            "#A code for the patient.\tAge, in years\tSize in bands\tA count\tMonths since diagnosis\tAlive, or the cause of death",
            "#STRING\tNUMBER\tSTRING\tSTRING\tNUMBER\tSTRING",
            "#1\t1\t1\t1\t1\t1",
            "PATIENT_ID\tAGE_AT_DIAGNOSIS\tTUMOR_SIZE\tLYMPH_NODES_EXAMINED_POSITIVE\tOS_MONTHS\tVITAL_STATUS",
        ];
        var rows = Patients("zero-time.csv")
            .SelectMany(
                (patient, row) =>
                    new[]
                    {
                        $"XX-{row:0000}\t{patient.Age}.0\t{patient.Size}\t{patient.Nodes}.0\t{patient.Days * 12 / 365.25}\t"
                            + patient.Outcome switch
                            {
                                "alive" => "Living",
                                "died after recurrence" => "Died of Disease",
                                _ => "Died of Other Causes",
                            },
                        $"YY-{row:0000}\t61.5\t\t\t\t",
                    }.Take(row % 4 == 0 ? 2 : 1)
            );
        var outcome = """
            {
              "time": { "columns": ["OS_MONTHS"], "unit": "months" },
              "causes": [{ "name": "cancer", "when": { "VITAL_STATUS": ["Died of Disease"] } }, { "name": "other", "when": { "VITAL_STATUS": ["Died of Other Causes"] } }],
              "censored": { "VITAL_STATUS": ["Living"] }
            }
            """;

        var report = await FitAsync(
            "data-zero-time",
            [.. head, .. rows],
            outcome,
            "AGE_AT_DIAGNOSIS",
            "TUMOR_SIZE",
            "LYMPH_NODES_EXAMINED_POSITIVE"
        );

        Assert.Equal("""{"cancer":152,"other":6}""", report["cohort"]!["events"]!.ToJsonString());
        Assert.Equal((500, 400), ((int)report["cohort"]!["rows"]!, (int)report["cohort"]!["used"]!));
        Assert.Equal(["rows-skipped", "rows-excluded", "zero-time"], Codes(report).Take(3));
    }

    [Fact]
    public async Task A_TCGA_file_has_three_header_rows_two_time_columns_and_gaps_in_brackets()
    {
        string[] head =
        [
            "bcr_patient_barcode\tage_at_diagnosis\tlymph_nodes_examined_he_count\ttumor_grade\tvital_status\tlast_contact_days_to\tdeath_days_to",
            "bcr_patient_barcode\tage_at_initial_pathologic_diagnosis\tnumber_of_lymphnodes_positive_by_he\tneoplasm_histologic_grade\tvital_status\tdays_to_last_followup\tdays_to_death",
            "CDE_ID:1\tCDE_ID:2\tCDE_ID:3\tCDE_ID:\tCDE_ID:5\tCDE_ID:6\tCDE_ID:7",
            "TCGA-YY-0001\t60\t[Not Available]\t3\tAlive\t120\t[Not Applicable]",
            "TCGA-YY-0002\t60\t2\t3\tAlive\t-4\t[Not Applicable]",
        ];
        var rows = Patients("plain.csv")
            .Select(
                (patient, row) =>
                    $"TCGA-XX-{row:0000}\t{patient.Age}\t{patient.Nodes}\t{patient.Grade}\t"
                    + (
                        patient.Outcome == "alive"
                            ? $"Alive\t{patient.Days}\t[Not Applicable]"
                            : $"Dead\t{(row % 2 == 0 ? "[Not Available]" : "10")}\t{patient.Days}"
                    )
            );
        var outcome = """
            {
              "time": { "columns": ["death_days_to", "last_contact_days_to"], "unit": "days" },
              "causes": [{ "name": "death", "when": { "vital_status": ["Dead"] } }],
              "censored": { "vital_status": ["Alive"] }
            }
            """;

        var report = await FitAsync(
            "file-workbook",
            [.. head, .. rows],
            outcome,
            "age_at_diagnosis",
            "lymph_nodes_examined_he_count",
            "tumor_grade"
        );

        Assert.Equal(
            (402, 400, 158),
            (
                (int)report["cohort"]!["rows"]!,
                (int)report["cohort"]!["used"]!,
                (int)report["cohort"]!["events"]!["death"]!
            )
        );
        Assert.Equal(["rows-skipped", "rows-excluded"], Codes(report));
    }

    private static IEnumerable<string> Codes(JsonNode report) =>
        report["notices"]!.AsArray().Select(notice => (string)notice!["code"]!);

    private static IEnumerable<(
        string Age,
        string Size,
        string Grade,
        string Nodes,
        int Days,
        string Outcome
    )> Patients(string file) =>
        File.ReadLines(Repository.Cohort("awkward/" + file))
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (cells[1], cells[2], cells[3], cells[4], int.Parse(cells[5]), cells[6]));

    /// <summary>Fits the reference case's models, with its covariates read from the given columns, and compares the estimates.</summary>
    private async Task<JsonNode> FitAsync(string referenceCase, string[] lines, string outcome, params string[] columns)
    {
        var reference = JsonNode.Parse(
            File.ReadAllText(Repository.PathOf($"tests/reference/cases/{referenceCase}.json"))
        )!;
        var recipe = reference["files"]!["recipe.json"]!;
        recipe["outcome"] = JsonNode.Parse(outcome);
        foreach (var (covariate, column) in recipe["covariates"]!.AsArray().Zip(columns))
        {
            covariate!["column"] = column;
        }

        var report = (
            await Cli.RunAsync(
                "fit",
                "--data",
                scratch.Write("clinical.txt", string.Join('\n', lines) + "\n"),
                "--recipe",
                scratch.Write("recipe.json", recipe.ToJsonString()),
                "--out",
                scratch.PathOf("calculator.json"),
                "--json"
            )
        ).Json;

        var step = reference["steps"]![0]!;
        Assert.Empty(
            ReferenceCaseTests.Differences(
                step["expect"]!["models"],
                report["models"],
                (double)step["tolerance"]!["relative"]!,
                (double)step["tolerance"]!["absolute"]!
            )
        );
        return report;
    }
}
