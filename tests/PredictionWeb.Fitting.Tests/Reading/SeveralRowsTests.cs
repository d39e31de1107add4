using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tests.Judging;
using PredictionWeb.Inference;
using static PredictionWeb.Fitting.Tests.Reading.Sheet;

namespace PredictionWeb.Fitting.Tests.Reading;

public class SeveralRowsTests
{
    private const string Patient = """ "patient": "who" """;
    private const string Age = """ "covariates": [{"name": "age", "type": "number"}] """;
    private const string Visits = """ "patient": "who", "visits": {"columns": ["at"], "unit": "years"} """;
    private const string Marker = """ "covariates": [{"name": "cea", "type": "number", "updated": true}] """;

    private const string Relapse = """
        "covariates": [{"name": "relapse", "type": "category",
          "onset": {"time": {"columns": ["rt"], "unit": "years"}, "when": {"r": ["y"]}}}]
        """;

    [Fact]
    public void Each_column_takes_a_patients_first_value()
    {
        var study = Read(
            """
            who,fu,vital,age
            3.1,,,70
            3.10,1,living,NA
            3.1,2,deceased,71
            ,5,living,50
            b,,,40
            3.10,1.0,Living,60
            B,4,living,
            c,6,living,
            c,6,living,
            """,
            $"{Patient}, {Age}"
        );

        Assert.Equal([1, 2, 4], study.Cohort.Time);
        Assert.Equal([60, 70, 40], study.Cohort["age"].Values);
        Assert.Equal(["missing patient identifier|who|5", "missing value|age|9 10"], study.Account());
        Assert.Equal(3, study.Summary().MergedRows);
        Assert.Equal([false, true, false], study.Cohort.Row.Select(study.Matching(Rule.Of("vital", "deceased"))));
    }

    [Fact]
    public void A_bad_cell_is_named_by_its_own_line() =>
        Assert.Contains("'age', line 3", Refusal("who,fu,vital,age\na,1,living,\na,1,living,6o", $"{Patient}, {Age}"));

    [Fact]
    public void Rows_that_disagree_leave_the_patient_out_and_many_refuse_the_file()
    {
        var twenty = Rows("who,fu,vital", 20, i => $"p{i},{i},{Vital(i)}");

        var study = Read($"{twenty}\np1,1,deceased\np2,7,living", Patient);
        var refusal = Refusal($"{twenty}\np1,1,deceased\np2,7,living\np4,9,living", Patient);

        Assert.Equal(["a patient's rows disagree about the outcome|fu and vital|2 3 22 23"], study.Account());
        Assert.Contains("3 patients (lines 2, 3, 5), out of 20, disagree", refusal);
    }

    [Fact]
    public void An_exclusion_picks_among_rows_only_where_its_column_tells_them_apart()
    {
        var study = Read(
            """
            who,endpoint,fu,vital,consent
            a,PFS,1,deceased,
            a,OS,2,living,yes
            b,OS,3,deceased,
            b,OS,3,deceased,no
            c,OS,4,deceased,yes
            """,
            Patient + """, "exclude": [{"endpoint": ["PFS"]}, {"consent": ["no"]}] """
        );

        Assert.Equal([2, 4], study.Cohort.Time);
        Assert.Equal([1, 2], study.Summary().Excluded.Select(exclusion => exclusion.Rows));
    }

    [Fact]
    public void With_visits_the_last_row_gives_the_outcome_and_the_first_gives_the_entry()
    {
        var cohort = Read(
            "who,at,fu,vital,age\na,2,5,deceased,62\nb,0,3,living,50\na,0.5,2,living,60",
            $"{Visits}, {Age}",
            """ "entry": {"columns": ["at"], "unit": "years"} """
        ).Cohort;

        Assert.Equal([3, 5], cohort.Time);
        Assert.Equal([0, 1], cohort.Cause);
        Assert.Equal([0, 0.5], cohort.Entry!);
        Assert.Equal([50, 60], cohort["age"].Values);
    }

    [Fact]
    public void An_updated_value_counts_from_its_visit_on_and_bad_visits_are_counted()
    {
        var study = Read(
            """
            who,at,fu,vital,cea
            a,2,5,deceased,9
            a,-0.1,5,deceased,3
            a,1,5,deceased,
            a,6,5,deceased,99
            b,0,4,living,1
            b,0,4,living,2
            c,1,3,living,7
            d,0,2,living,4
            """,
            $"{Visits}, {Marker}"
        );

        Assert.Equal([4, 3], study.Cohort["cea"].Values);
        Assert.Equal([4, 3], study.Cohort.KnownAt(1.9)["cea"].Values);
        Assert.Equal([4, 9], study.Cohort.KnownAt(2)["cea"].Values);
        Assert.Equal(9, study.Cohort["cea"].Covariate.Observed!.To);
        Assert.Equal(
            [
                "two different values at one time|cea|6 7",
                "missing value at time 0|cea|8",
                "a visit after the end of follow-up|at|5",
            ],
            study.Account()
        );
    }

    [Fact]
    public void Imputation_never_takes_a_value_from_a_later_visit()
    {
        double[] AtStart(int later)
        {
            var baseline = Rows("who,at,fu,vital,cea", 12, i => $"p{i},0,{i + 1},{Vital(i)},{(i == 1 ? "" : i)}");
            var keys = $"{Visits}, {Marker}, \"incompleteRows\": \"impute\"";
            return Read($"{baseline}\np1,1,2,living,{later}", keys).Cohort["cea"].Values;
        }

        Assert.Equal(AtStart(later: 3), AtStart(later: 11));
    }

    [Fact]
    public void An_onset_is_read_against_each_models_outcome()
    {
        var study = Read(
            """
            fu,vital,r,rt,mets
            5,deceased,y,2,1
            6,living,n,never,6
            7,deceased,y,8,7
            8,living,y,,8
            9,living,y,-1,9
            """,
            Relapse
                + """
                , "models": [{"name": "m", "method": "landmark", "covariates": ["relapse"], "outcome": {
                  "time": {"columns": ["mets"], "unit": "years"},
                  "causes": [{"name": "event", "when": {"vital": ["deceased"]}}], "censored": {"vital": ["living"]}}}]
                """
        );

        Assert.Equal([0, 0, 0], study.Cohort["relapse"].Values);
        Assert.Equal([1, 0, 0], study.Cohort.KnownAt(9)["relapse"].Values);
        Assert.Equal([0, 0, 0], study.CohortOf(study.Recipe.Models[0]).KnownAt(9)["relapse"].Values);
        Assert.Equal(
            ["an onset without its time|rt|5", "an onset before the start of follow-up|rt|6"],
            study.Account()
        );
        Assert.Contains(
            "1 patient (line 4), the onset of 'relapse' in 'rt'",
            study.Notices.Said(Notice.DoubtfulFollowUp)
        );
    }

    [Fact]
    public void An_onset_among_visits_is_at_the_first_row_that_has_it()
    {
        var cohort = Read(
            "who,at,rt,fu,vital,r\na,0,0,5,deceased,\na,3,3,5,deceased,y\na,2,2,5,deceased,y\nb,0,0,6,living,n",
            $"{Visits}, {Relapse}"
        ).Cohort;

        Assert.Equal([2], cohort["relapse"].History!.TimesOf(0).ToArray());
        Assert.Equal([0, 0], cohort["relapse"].Values);
    }

    [Theory]
    [InlineData(""" "models": [{"name": "m", "method": "roystonParmar", "covariates": ["relapse"]}] """)]
    [InlineData(""" "models": [{"name": "m", "method": "dynamicRmtl", "censoringStrata": ["relapse"]}] """)]
    [InlineData(""" "effect": {"treatment": "relapse", "treated": "yes"} """)]
    public void Only_a_landmark_model_may_name_an_onset(string keys) =>
        Assert.Contains(
            "'relapse', an onset",
            Assert.Throws<RefusalException>(() => RecipeOf($"{Relapse}, {keys}")).Message
        );
}
