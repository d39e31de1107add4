using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Tests.Judging;
using PredictionWeb.Inference;
using static PredictionWeb.Fitting.Tests.Reading.Sheet;

namespace PredictionWeb.Fitting.Tests.Reading;

public class WrongStudyTests
{
    private const string X = """ "covariates": [{"name": "x", "type": "number"}] """;
    private const string TwoEnds = """ "time": {"columns": ["years_to_death", "seen"], "unit": "years"} """;

    [Theory]
    [InlineData("deceased", "Every patient with an event would be left out")]
    [InlineData("living", "Every censored patient would be left out")]
    public void Losing_everybody_of_one_status_is_refused(string lacking, string message)
    {
        var refusal = Refusal(Rows("fu,vital,x", 60, i => $"{i},{Vital(i)},{(Vital(i) == lacking ? "" : i % 7)}"), X);

        Assert.Contains(message, refusal);
        Assert.Contains("missing value in 'x' (lines", refusal);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(5, false)]
    public void Rows_left_out_are_compared_with_those_used(int every, bool isUneven)
    {
        var study = Read(Rows("fu,vital,x", 120, i => $"{i / 10.0},{Vital(i)},{(i % every == 0 ? "" : i % 7)}"), X);

        Assert.Equal(isUneven, study.Notices.Said(Notice.UnevenExclusion).Contains("100% had an event, against 20%"));
        Assert.Equal(isUneven, study.Notices.Any(notice => notice.Code == Notice.UnevenExclusion));
    }

    [Theory]
    [InlineData("status", "0:LIVING", "1:DECEASED", true)]
    [InlineData("Zustand", "lebt", "verstorben", true)]
    [InlineData("died", "no", "yes", true)]
    [InlineData("alive", "yes", "no", true)]
    [InlineData("alive", "no", "yes", false)]
    [InlineData("status", "alive with disease", "alive", false)]
    [InlineData("status", "dead of disease", "dead", false)]
    [InlineData("dead", "0", "1", false)]
    public void A_status_word_with_the_opposite_meaning_is_doubted(
        string column,
        string died,
        string censored,
        bool isDoubted
    )
    {
        var study = Read(
            $"fu,{column}\n1,{died}\n2,{censored}",
            outcomeKeys: $$$"""
            "causes": [{"name": "death", "when": {"{{{column}}}": ["{{{died}}}"]}}],
            "censored": {"{{{column}}}": ["{{{censored}}}"]}
            """
        );

        Assert.Equal(isDoubted, study.Notices.Any(notice => notice.Code == Notice.DoubtfulStatus));
    }

    [Theory]
    [InlineData(1, Notice.DoubtfulFollowUp)]
    [InlineData(8, Notice.DoubtfulStatus)]
    public void The_living_have_no_time_of_death(int upTo, string code)
    {
        var csv = Rows("years_to_death,seen,vital", 60, i => $"{(i % 3 == 0 || i <= upTo ? i : "")},{i},{Vital(i)}");

        var notice = Assert.Single(Read(csv, outcomeKeys: TwoEnds).Notices);

        Assert.Equal(code, notice.Code);
        Assert.Contains("'years_to_death' has a value, but by 'vital' they are censored", notice.Message);
    }

    [Fact]
    public void Swapped_codes_and_swapped_end_columns_are_doubted_but_censored_deaths_are_not()
    {
        var csv = Rows("years_to_death,seen,s", 60, i =>
            $"{(i % 3 == 0 ? i + 1 : "")},{i},{(i % 3 == 0 ? 1 + i % 2 : 0)}"
        );
        string Doubts(string time, string died, string censored)
        {
            var rules = $$$"""
                "causes": [{"name": "death", "when": {"s": [{{{died}}}]}}], "censored": {"s": [{{{censored}}}]}
                """;
            return Read(csv, outcomeKeys: $"{time}, {rules}").Notices.Said(Notice.DoubtfulStatus);
        }

        const string SeenFirst = """ "time": {"columns": ["seen", "years_to_death"], "unit": "years"} """;
        Assert.Contains("codes are swapped", Doubts(TwoEnds, died: "0", censored: "1, 2"));
        Assert.Contains("List that column first", Doubts(SeenFirst, died: "1, 2", censored: "0"));
        Assert.Empty(Doubts(TwoEnds, died: "1", censored: "0, 2"));
    }

    [Fact]
    public void Age_plus_follow_up_must_fit_in_a_lifetime()
    {
        var study = Read(
            "fu,vital,age\n60,living,70\n30,deceased,65",
            """ "covariates": [{"name": "age", "type": "number"}] """
        );

        Assert.Contains("1 patient (line 2), 'age' plus the follow-up", study.Notices.Said(Notice.DoubtfulFollowUp));
    }

    [Theory]
    [InlineData("C61,C34", false)]
    [InlineData("C16,C34", true)]
    public void A_prefix_that_matches_nothing_is_noticed(string codes, bool isNoticed)
    {
        var study = Read(
            $"fu,vital,icd\n1,deceased,{codes.Replace(",", "\n2,deceased,")}\n3,living,",
            outcomeKeys: """
            "causes": [{"name": "cancer", "when": {"icd": {"startsWith": ["C61"]}}},
              {"name": "other", "when": {"vital": ["deceased"]}}]
            """
        );

        Assert.Equal(isNoticed, study.Notices.Said(Notice.UnmatchedValue).Contains("'C16' or 'C34'"));
    }

    [Theory]
    [InlineData("Record ID", true)]
    [InlineData("Akte", true)]
    [InlineData("USUBJID", false)]
    public void An_identifier_that_repeats_is_noticed(string heading, bool repeatsOutcome)
    {
        FormattableString Row(int row)
        {
            var patient = row <= 40 ? row : row * 7 % 40 + 1;
            return $"K{patient},{(repeatsOutcome ? patient : row)},{Vital(patient)}";
        }

        var notices = Read(Rows($"{heading},fu,vital", 55, Row)).Notices;

        Assert.Contains(
            $"'{heading}' seems to identify patients, but 15 of the 55",
            notices.Said(Notice.RepeatedPatients)
        );
    }

    [Fact]
    public void A_centre_or_a_time_in_the_first_column_is_no_identifier()
    {
        Assert.Empty(Read(Rows("centre_id,fu,vital", 90, i => $"{i % 20},{i / 7.0},{Vital(i)}")).Notices);
        Assert.Empty(Read(Rows("months,fu,vital", 90, i => $"{12 * (i % 30 + 1)},{i % 30 + 1},{Vital(i)}")).Notices);
    }

    [Theory]
    [InlineData("recurrence_free_days", "number", "is equal to the follow-up")]
    [InlineData("recurrence_or_death", "category", "who had an event")]
    public void A_second_endpoint_is_a_leak_and_no_stratum_for_censoring(string column, string type, string finding)
    {
        var recipe = RecipeOf(
            $$"""
            "covariates": [{"name": "{{column}}", "type": "{{type}}"}],
            "models": [{"name": "m", "method": "dynamicRmtl", "covariates": ["{{column}}"]}]
            """,
            """
            "time": {"columns": ["days"], "unit": "days"}, "censored": {"outcome": ["alive"]},
            "causes": [{"name": "death", "when": {"outcome": {"startsWith": ["died"]}}}]
            """
        );

        var study = Study.Read(TableOf(File.ReadAllText(Repository.Cohort("rotterdam.csv")), recipe), recipe);
        var design = Design.Of(study.Cohort, [column], FitContext.Default.Limits);
        var everybody = Stratum.Split(study.Cohort, [], FitContext.Default.Limits);

        Assert.Contains(finding, study.Notices.Said(Notice.PossibleLeak));
        Assert.Empty(CensoringCheck.Dependent(study.Cohort, design, [], everybody, horizon: 10));
    }

    [Theory]
    [InlineData("rotterdam.csv", "days", "year age grade size nodes pgr er chemotherapy")]
    [InlineData("mgus-since-1985.csv", "months", "year age hemoglobin creatinine m_spike entry_months")]
    [InlineData("myeloma.csv", "days", "year referral_days")]
    [InlineData("pbc-visits.csv", "days", "age bilirubin albumin platelets ascites")]
    public void Honest_predictors_are_no_leak(string file, string unit, string columns)
    {
        string[] categories = ["grade", "size", "chemotherapy", "ascites"];
        string Declared(string name) =>
            $$"""{"name": "{{name}}", "type": "{{(categories.Contains(name) ? "category" : "number")}}"}""";

        var study = Read(
            File.ReadAllText(Repository.Cohort(file)),
            $"\"covariates\": [{string.Join(',', columns.Split(' ').Select(Declared))}]",
            $$$$"""
            "time": {"columns": ["{{{{unit}}}}"], "unit": "{{{{unit}}}}"}, "censored": {"outcome": {"present": true}},
            "causes": [{"name": "death", "when": {"outcome": {"startsWith": ["d"]}}}]
            """
        );

        Assert.Empty(study.Notices.Said(Notice.PossibleLeak));
        Assert.Empty(study.Notices.Said(Notice.DoubtfulStatus));
    }
}
