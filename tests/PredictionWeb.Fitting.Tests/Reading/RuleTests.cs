using System.Text.Json.Nodes;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Inference;
using static PredictionWeb.Fitting.Tests.Reading.Sheet;

namespace PredictionWeb.Fitting.Tests.Reading;

public class RuleTests
{
    private const string Codes = """
        fu,vital,icd,psa,seen
        1,deceased,C61,4,2019-12-31
        2,living,,10,2020-01-01
        3,deceased,c34.1,<1,
        4,living,NA,999,2021-06-30
        """;

    private const string Psa = """
        "covariates": [{"name": "psa", "type": "number", "missing": ["999"], "recode": {"0.5": ["<1"]}}]
        """;

    [Theory]
    [InlineData("""{"icd": ["C61"]}""")]
    [InlineData("""{"icd": {"startsWith": ["C6"]}, "psa": {"atLeast": 1, "below": 2.5}}""")]
    [InlineData("""[{"icd": {"present": false}}, {"vital": ["lost", "moved"]}]""")]
    public void A_rule_is_written_as_it_was_read(string rule)
    {
        var written = RecipeOf($"\"exclude\": {rule}").ToJson().GetProperty("exclude").GetRawText();

        Assert.Equal(JsonNode.Parse(rule)!.ToJsonString(), written);
    }

    [Theory]
    [InlineData("""{"icd": {"present": true}}""", "0 2")]
    [InlineData("""{"icd": {"startsWith": ["C341", "N"]}}""", "2")]
    [InlineData("""{"psa": {"atLeast": 4}}""", "0 1")]
    [InlineData("""{"psa": {"above": 4}}""", "1")]
    [InlineData("""{"psa": {"below": 4}}""", "2")]
    [InlineData("""{"seen": {"atMost": 2020}}""", "0 1")]
    [InlineData("""[{"psa": {"present": false}}, {"vital": ["deceased"], "psa": {"above": 1}}]""", "0 3")]
    public void A_rule_picks_its_rows(string rule, string rows)
    {
        var recipe = RecipeOf($"{Psa}, \"exclude\": {rule}");
        var bound = new RowRule(recipe.Exclude!, TableOf(Codes, recipe), recipe);

        Assert.Equal(rows, string.Join(' ', Enumerable.Range(0, 4).Where(bound.Matches)));
    }

    [Theory]
    [InlineData("""{"psa": {"atLest": 1}}""", "'exclude.psa.atLest' is not a known key. Did you mean 'atLeast'?")]
    [InlineData("""[{"psa": {"below": "1"}}]""", "'exclude[0].psa.below' must be a number")]
    [InlineData("""{"psa": {"below": 1, "above": 9}}""", "a list of two rules")]
    [InlineData("""{"psa": {"present": true, "above": 9}}""", "must have one of these")]
    [InlineData("""{"psa": {"startsWith": [""]}}""", "is empty")]
    [InlineData("[]", "must name a column")]
    [InlineData("\"psa\"", "must be an object")]
    public void A_faulty_rule_is_refused_by_its_key(string rule, string message) =>
        Assert.Contains(message, Assert.Throws<RefusalException>(() => RecipeOf($"\"exclude\": {rule}")).Message);

    [Fact]
    public void A_range_refuses_a_cell_that_is_no_number() =>
        Assert.Contains("Column 'psa', line 4", Refusal(Codes, """ "exclude": {"psa": {"above": 500}} """));

    [Fact]
    public void Each_exclusion_is_counted_apart()
    {
        var study = Read(Codes, """ "exclude": [{"fu": {"below": 2}}, {"fu": {"above": 3}}, {"icd": ["C50"]}] """);

        Assert.Equal(
            ["excluded by the recipe ('fu' is below 2)|fu|2", "excluded by the recipe ('fu' is above 3)|fu|5"],
            study.Account()
        );
        Assert.Contains(
            "'icd' is 'C50'",
            study.Notices.Single(notice => notice.Code == Notice.NothingExcluded).Message
        );
    }
}
