using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Import;
using static PredictionWeb.Fitting.Tests.Inspecting.InventedCohort;

namespace PredictionWeb.Fitting.Tests.Inspecting;

/// <summary>The same invented patients, as each publisher would export them.</summary>
public class ExportLayoutTests
{
    private const string Blank = "'--";

    [Fact]
    public void An_older_gdc_file_has_a_row_for_each_kind_of_treatment()
    {
        var table = SeveralRows(
            "case_id,case_submitter_id,age_at_index,days_to_death,vital_status,age_at_diagnosis,"
                + "ajcc_pathologic_stage,days_to_last_follow_up,treatment_type",
            patient =>
                [
                    GdcRow(patient, patient.Stage, "Radiation Therapy"),
                    GdcRow(patient, patient.Stage, "Pharmaceutical Therapy"),
                ]
        );

        AssertRead(table, "GDC", "age_at_index", "ajcc_pathologic_stage");
    }

    [Fact]
    public void A_current_gdc_file_takes_the_stage_of_the_primary_disease()
    {
        var table = SeveralRows(
            "cases.case_id,cases.submitter_id,demographic.age_at_index,demographic.days_to_death,"
                + "demographic.vital_status,diagnoses.age_at_diagnosis,diagnoses.ajcc_pathologic_stage,"
                + "diagnoses.days_to_last_follow_up,diagnoses.diagnosis_is_primary_disease",
            patient =>
                [
                    GdcRow(patient, "IV", "false"),
                    GdcRow(patient, patient.Stage, "true"),
                    GdcRow(patient, patient.Stage, "true"),
                ]
        );

        var inspection = AssertRead(table, "GDC", "demographic.age_at_index", "diagnoses.ajcc_pathologic_stage");

        Assert.Equal(["Stage I", "Stage II", "Stage III"], inspection.Recipe.Covariates[1].Levels!);
        Assert.Equal("AJCC pathologic stage", inspection.Recipe.Covariates[1].Label);
    }

    [Theory]
    [InlineData("bcr_patient_barcode", "TCGA-CDR")]
    [InlineData("_PATIENT", "UCSC Xena")]
    public void The_curated_endpoints_give_overall_survival_and_no_covariate(string patient, string source)
    {
        var table = Rows(
            $"{patient},age_at_initial_pathologic_diagnosis,OS,OS.time,DSS,DSS.time,PFI,PFI.time",
            patient =>
                [
                    patient.Code,
                    patient.Age,
                    patient.DeathFlag,
                    patient.Days,
                    patient.DeathFlag * patient.RelapseFlag,
                    patient.Days,
                    patient.RelapseFlag,
                    patient.RelapseDays ?? patient.Days,
                ]
        );

        AssertRead(table, source, "age_at_initial_pathologic_diagnosis", "PFI.time");
    }

    [Fact]
    public void In_the_ncdb_0_is_dead_and_stage_9_is_unknown()
    {
        var table = Rows(
            "PUF_CASE_ID,AGE,ANALYTIC_STAGE_GROUP,INSURANCE_STATUS,DX_RX_STARTED_DAYS,"
                + "DX_LASTCONTACT_DEATH_MONTHS,PUF_VITAL_STATUS",
            patient =>
                [
                    patient.Code,
                    patient.Age,
                    patient.Noise < 9 ? 9 : patient.StageIndex + 1,
                    patient.Noise % 3,
                    patient.Noise,
                    patient.Months,
                    1 - patient.DeathFlag,
                ]
        );

        var inspection = AssertRead(table, "NCDB", "AGE", "ANALYTIC_STAGE_GROUP");

        Assert.Equal(["1", "2", "3"], inspection.Recipe.Covariates[1].Levels!);
    }

    [Fact]
    public void In_adtte_cnsr_0_is_the_event_and_one_parameter_is_used()
    {
        var table = SeveralRows("USUBJID,AGE,PARAMCD,PARAM,AVAL,CNSR,EVNTDESC", patient => [
                [
                    patient.Code,
                    patient.Age,
                    "DFS",
                    "Disease-free survival (days)",
                    patient.RelapseDays ?? patient.Days,
                    1 - patient.RelapseFlag,
                    "-",
                ],
                [
                    patient.Code,
                    patient.Age,
                    "OS",
                    "Overall survival (days)",
                    patient.Days,
                    patient.Died ? 0 : 1 + (patient.Noise % 2),
                    patient.Status,
                ],
            ]);

        AssertRead(table, "CDISC ADTTE", "AGE");
    }

    [Fact]
    public void A_redcap_record_is_gathered_from_the_rows_of_its_events()
    {
        var table = SeveralRows("reg,redcap_event_name,age,baseline_complete,fu_days,died", patient => [
                [patient.Number + 1, "baseline_arm_1", patient.Age, patient.Noise % 3, null, null],
                [patient.Number + 1, "closeout_arm_1", null, null, patient.Days, patient.DeathFlag],
            ]);

        AssertRead(table, "REDCap", "age");
    }

    [Fact]
    public void A_cbioportal_file_gives_its_own_labels()
    {
        var recipe = Inspector.Inspect(LookAlikes.Read(LookAlikes.CBioPortal)).Recipe;

        Assert.Equal(["Age at Diagnosis", "Chemotherapy"], recipe.Covariates.Select(covariate => covariate.Label));
    }

    private static object[] GdcRow(Patient patient, string stage, string lastCell) =>
        [
            $"u-{patient.Code}",
            patient.Code,
            patient.Age,
            patient.Died ? patient.Days : Blank,
            patient.Died ? "Dead" : "Alive",
            (patient.Age * 365) + patient.Noise,
            $"Stage {stage}",
            patient.Died ? patient.Days / 2 : patient.Days,
            lastCell,
        ];

    private static Inspection.Inspection AssertRead(Table table, string source, params string[] proposed)
    {
        var inspection = Inspector.Inspect(table);
        Assert.Equal(source, inspection.Source);
        Assert.Equal(proposed, inspection.Proposed());
        OutcomeProposalTests.AssertRightStudy(table, inspection.Recipe);
        return inspection;
    }
}
