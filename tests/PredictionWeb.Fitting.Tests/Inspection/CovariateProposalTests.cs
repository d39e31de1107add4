using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using static PredictionWeb.Fitting.Tests.Inspecting.InventedCohort;

namespace PredictionWeb.Fitting.Tests.Inspecting;

public class CovariateProposalTests
{
    [Fact]
    public void Gives_a_reason_for_every_column_that_it_leaves_out()
    {
        (string Column, Func<Patient, object?> Cell, string Reason)[] columns =
        [
            ("serial_x", patient => patient.Number * 7919 % 100_003 + 5_000_000, "how the data were recorded"),
            ("c1", patient => patient.Number * 7919 % 100_003 + 5_000_000, "look like codes"),
            ("c2", patient => 1 + (patient.Noise % 6), "look like codes"),
            ("c3", patient => "same", "the same value"),
            ("c4", patient => patient.Days / 7, "follow the length of follow-up"),
            ("c5", patient => patient.Died && patient.Days < 700 ? 1 : 0, "follow the outcome"),
            ("c6", patient => patient.Died ? patient.Noise : null, "depends on the outcome"),
            ("c7", patient => patient.Age * 12, "almost the same as 'age'"),
            ("c8", patient => patient.Number % 3 == 0 ? patient.Noise : null, "missing for 67%"),
            ("c9", patient => patient.Age + (patient.Days / 365.25), "follow the length of follow-up"),
            ("best response", patient => patient.Noise % 2, "only known after follow-up starts"),
            ("treated in", patient => patient.Diagnosis.Year, "calendar year"),
        ];
        var header = string.Join(',', [.. columns.Select(column => column.Column), "days,status,age,stage"]);
        var table = Rows(header, patient =>
            [
                .. columns.Select(column => column.Cell(patient)),
                patient.Days,
                patient.Status,
                patient.Age,
                patient.Noise < 20 ? "" : patient.Stage,
            ]
        );

        var inspection = Inspector.Inspect(table);

        Assert.Equal(["age", "stage"], inspection.Proposed());
        Assert.All(columns, column => Assert.Contains(column.Reason, inspection.AdviceOn(column.Column).Reason));
    }

    [Theory]
    [InlineData("Low|Moderate|High|Very high")]
    [InlineData("niedrig|mittel|hoch")]
    [InlineData("Stage I|Stage IIA|Stage IIB|Stage IV")]
    [InlineData("<5|5-9|10-19|>19")]
    [InlineData("never|former|current")]
    [InlineData("pre|post")]
    [InlineData("placebo|aspirin|heparin")]
    public void Orders_levels_naturally(string order)
    {
        var levels = order.Split('|');

        Assert.Equal(levels, LevelOrder.Sort(Enumerable.Reverse(levels)));
    }

    [Fact]
    public void Merges_rare_substages_and_takes_an_unassessed_stage_as_missing()
    {
        static string Tumour(Patient patient) =>
            patient.Number switch
            {
                0 => "T0",
                1 => "T2a",
                2 => "TX",
                _ => $"T{patient.StageIndex + 1}",
            };
        var table = Rows("days,status,pT", patient => [patient.Days, patient.Status, Tumour(patient)]);

        var recipe = Inspector.Inspect(table).Recipe;

        Assert.Equal(["T0 or T1", "T2", "T3"], recipe.Covariates[0].Levels!);
        Assert.Equal(1, Study.Read(table, Saved(recipe)).Cohort["pT"].GapCount);
    }

    [Fact]
    public void Converts_an_age_in_days_and_gives_numbers_to_detection_limits_and_a_floor_to_counts()
    {
        var table = Rows("days,status,AGE_AT_DIAGNOSIS,psa,positive_nodes", patient =>
            [
                patient.Days,
                patient.Status,
                patient.Age * 365.25,
                patient.Noise < 20 ? "<20" : patient.Noise,
                1 + (patient.Number * patient.Number % 11),
            ]
        );

        var recipe = Inspector.Inspect(table).Recipe;

        var cohort = Study.Read(table, Saved(recipe)).Cohort;
        Assert.Equal(Everybody.Average(patient => patient.Age), cohort["AGE_AT_DIAGNOSIS"].Values.Average(), 1e-9);
        Assert.Equal(10, cohort["psa"].Values.Min());
        Assert.Equal(0, cohort["positive_nodes"].Covariate.Min);
        Assert.Equal("Positive nodes", cohort["positive_nodes"].Covariate.Label);
    }

    [Fact]
    public void A_recurrence_is_an_onset_that_only_the_updated_model_reads()
    {
        var table = Rows("age,days,status,relapse,relapse_days", patient =>
            [patient.Age, patient.Days, patient.Status, patient.RelapseFlag, patient.RelapseDays ?? patient.Days]
        );

        var recipe = Saved(Inspector.Inspect(table).Recipe);

        var onset = recipe.Covariates.Single(covariate => covariate.Name == "recurrence").Onset!;
        Assert.Equal(["relapse_days"], onset.Time.Columns!);
        Assert.Equal("'relapse' is '1'", onset.When!.Describe());
        Assert.Equal("updated", recipe.Models.Single(model => model.Covariates.Contains("recurrence")).Name);
        Assert.Contains(recipe.Models, model => model.Name == "dynamic");
    }

    [Fact]
    public void The_proposal_fits_whatever_causes_the_user_then_names()
    {
        var table = Rows("age,days,status", patient =>
            [patient.Age, patient.Days, patient.DeathFlag * (1 + (patient.Number % 2))]
        );
        var recipe = Inspector.Inspect(table).Recipe;
        var outcome = recipe.Outcome with
        {
            Causes = [new("tumour", Rule.Of("status", "2")), new("heart", Rule.Of("status", "1"))],
            Censored = Rule.Of("status", "0"),
        };

        var answered = Saved(recipe with { Outcome = outcome, Validation = null });
        var report = CalculatorFitter.Fit(table, answered, "test", FitContext.Default).Report;

        Assert.Equal((TuningMode.Automatic, IncompleteRows.Impute), (recipe.Tuning, recipe.IncompleteRows));
        Assert.NotNull(recipe.Validation);
        Assert.Equal(["survival", "timeLost", "dynamic", "incidence"], report.Models.Keys);
        Assert.Contains("heart/age", report.Models["survival"].Coefficients.Keys);
    }

    [Theory]
    [InlineData("size,days,status", 1, 300, "survival timeLost dynamic", "needs the age")]
    [InlineData("age,days,status", 20, 300, "survival timeLost incidence", "1 year of follow-up")]
    [InlineData("age,days,status", 1, 20, "survival", "at least 30 patients")]
    public void Leaves_out_a_method_that_the_data_cannot_carry(
        string header,
        int timeDivisor,
        int patients,
        string models,
        string reason
    )
    {
        var rows = Everybody[..patients]
            .Select(patient => new object[] { patient.Age, 1 + (patient.Days / timeDivisor), patient.Status });

        var inspection = Inspector.Inspect(Rows(header, rows));

        Assert.Equal(models.Split(' '), inspection.Recipe.Models.Select(model => model.Name));
        Assert.Contains(inspection.Decisions, decision => decision.Contains(reason));
    }

    [Fact]
    public void A_large_table_is_judged_by_whole_patients_and_always_alike()
    {
        var rows = Draw(6000)
            .SelectMany(patient =>
                Enumerable.Repeat<object[]>(
                    [patient.Code, patient.Age, patient.Days, patient.Status, patient.Months],
                    2
                )
            );
        var table = Rows("id,age,days,status,score", rows);

        var sample = RowSample.Draw(table, "id");

        Assert.InRange(sample.RowCount, 4000, 6000);
        Assert.Equal(2 * sample.Find("id")!.Values.Count, sample.RowCount);
        Assert.Equal(sample.Find("id")!.Values, RowSample.Draw(table, "id").Find("id")!.Values);
        Assert.Equal(["age"], Inspector.Inspect(table).Proposed());
    }
}
