using PredictionWeb.Fitting.Tests.Judging;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Inference;
using static PredictionWeb.Fitting.Tests.Reading.Sheet;

namespace PredictionWeb.Fitting.Tests.Reading;

public class FollowUpTests
{
    private const string Entry = """ "entry": {"columns": ["referred"], "unit": "years"} """;

    private const string Dates = """
        op,dod,seen,vital
        2019-12-01,2019-12-21,2019-12-05,deceased
        2019-12-22,2020-01-21,,deceased
        2020-01-01,2020-03-01,,deceased
        2020-01-26,,2020-01-31,living
        2020-02-05,,2020-03-01,living
        """;

    [Fact]
    public void A_period_delays_entry_and_censors_at_its_end()
    {
        var study = Read(
            Dates,
            outcomeKeys: """
            "time": {"from": "op", "to": ["dod", "seen"], "since": "2020-01-01", "until": "2020-02-01"}
            """
        );

        Assert.Equal([5, 30, 31], study.Cohort.Time.Days());
        Assert.Equal([0, 10, 0], study.Cohort.Entry!.Days());
        Assert.Equal([0, 1, 0], study.Cohort.Cause);
        Assert.Equal(
            ["follow-up began after the date 'until'|op|6", "follow-up ended before the date 'since'|dod and seen|2"],
            study.Account()
        );
    }

    [Theory]
    [InlineData("61.5,63", "years", 547.875)]
    [InlineData("2000,21000", "days", 19000)]
    [InlineData("10,12", "weeks", 14)]
    [InlineData("43000,43100", "years", 100)]
    [InlineData("2020-01-01,2020-01-31", "months", 30)]
    public void From_and_to_are_numbers_in_their_unit_unless_they_are_dates(string cells, string unit, double days)
    {
        var study = Read(
            $"vital,a,b\nliving,{cells}",
            outcomeKeys: $$""" "time": {"from": "a", "to": "b", "unit": "{{unit}}"} """
        );

        Assert.Equal([days], study.Cohort.Time.Days());
    }

    [Fact]
    public void An_entry_that_is_missing_or_too_late_leaves_the_patient_out()
    {
        var study = Read("fu,vital,referred\n4,living,-1\n2,deceased,2\n3,deceased,\n5,deceased,1", outcomeKeys: Entry);

        Assert.Equal([0, 1], study.Cohort.Entry!);
        Assert.Equal(
            ["entry at or after the end of follow-up|referred|3", "missing entry|referred|4"],
            study.Account()
        );
    }

    [Fact]
    public void A_time_without_anybody_under_observation_is_noticed_or_refused()
    {
        var shortGap = Read("fu,vital,referred\n1,deceased,0\n5,living,1.5\n6,deceased,2", outcomeKeys: Entry);
        var longGap = Refusal("fu,vital,referred\n5,living,3\n6,deceased,2", outcomeKeys: Entry);

        Assert.Contains(
            "from 1 to 1.5 years, when the patient on line 3",
            shortGap.Notices.Said(Notice.DoubtfulFollowUp)
        );
        Assert.Contains("from 0 to 2 years, when the patient on line 3 enters by 'referred'", longGap);
    }

    [Fact]
    public void A_number_can_come_from_two_dates_or_from_another_unit()
    {
        var cohort = Read(
            "fu,vital,born,op,size\n1,deceased,1960-03-01,2000-03-01,<5\n2,living,1980-03-01,2000-03-01,25",
            """
            "covariates": [
              {"name": "age", "type": "number", "from": "born", "to": "op"},
              {"name": "size", "type": "number", "unit": "cm", "divideBy": 10, "recode": {"2": ["<5"]}}]
            """
        ).Cohort;

        Assert.Equal([40, 20], cohort["age"].Values);
        Assert.Equal([0.2, 2.5], cohort["size"].Values);
    }

    [Fact]
    public void A_treatment_study_refuses_delayed_entry_and_neither_imputes_nor_tunes()
    {
        const string Keys = """
            "tuning": "automatic", "incompleteRows": "impute",
            "covariates": [{"name": "arm", "type": "category"}], "effect": {"treatment": "arm", "treated": "b"}
            """;

        var part = EffectStudy.PartOf(RecipeOf(Keys));

        Assert.Null(part.Tuning);
        Assert.Null(part.IncompleteRows);
        Assert.Equal(
            "outcome.entry",
            Assert.Throws<RefusalException>(() => EffectStudy.PartOf(RecipeOf(Keys, Entry))).Field
        );
    }
}
