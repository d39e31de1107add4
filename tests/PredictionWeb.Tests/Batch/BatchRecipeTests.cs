using System.Text;
using System.Text.Json;
using PredictionWeb.Batch;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;
using PredictionWeb.Services;

namespace PredictionWeb.Tests.Batch;

/// <summary>A batch reads its covariates as the calculator's recipe says.</summary>
public sealed class BatchRecipeTests
{
    private const string OtherHeadings = "size,grade,nodes,pgr,hormone_therapy,chemotherapy";
    private const string OtherValues = "20-50,3,2,40,yes,no";
    private const string Survival = "survival.survival.5y";

    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    [Theory]
    [InlineData("\"from\": \"born\", \"to\": [\"surgery\", \"seen\"]", "born,surgery,seen", "1940-03-01,,2000-03-01")]
    [InlineData("\"from\": \"born\", \"to\": \"surgery\"", "born,surgery", "1940-03,2000-03")]
    [InlineData("\"from\": \"born\", \"to\": \"surgery\"", "age", "60")]
    [InlineData("\"column\": \"months\", \"divideBy\": 12", "months", "720")]
    [InlineData("\"column\": \"months\", \"divideBy\": 12", "age", "60")]
    [InlineData("\"divideBy\": 365.25", "age", "21915")]
    [InlineData("\"divideBy\": 365.25", "age", "60")]
    [InlineData("\"recode\": {\"60\": [\"<65\"]}", "age", "<65")]
    [InlineData("\"column\": \"months\", \"divideBy\": 12, \"recode\": {\"720\": [\"old\"]}", "months", "old")]
    public void A_number_is_converted_once(string keys, string headings, string cells)
    {
        var calculator = WithRecipe($$"""{"covariates": [{"name": "age", "type": "number", {{keys}}}]}""");

        var row = Assert.Single(Predict(calculator, Table(headings, cells)));

        Assert.Equal("", row["error"]);
        Assert.Equal(SurvivalAtAge(60), row[Survival]);
    }

    [Theory]
    [InlineData("2000-03-01,1940-03-01", "lies before")]
    [InlineData("1940-02-31,2000-03-01", "is not a full, real date")]
    public void A_bad_date_refuses_only_its_row(string dates, string expected)
    {
        var calculator = WithRecipe("""{"covariates": [{"name": "age", "type": "number", "from": "a", "to": "b"}]}""");

        var rows = Predict(calculator, Table("a,b", "1940-03-01,2000-03-01", dates));

        Assert.Equal(SurvivalAtAge(60), rows[0][Survival]);
        Assert.Contains(expected, rows[1]["error"]);
    }

    [Fact]
    public void An_empty_cell_takes_the_first_value_of_the_same_patient()
    {
        var rows = Predict(WithRecipe("""{"patient": "id"}"""), Table("id,age", "a,", "b,45", "a,60", "a,70"));

        Assert.Equal([.. ((int[])[60, 45, 60, 70]).Select(SurvivalAtAge)], Column(rows, Survival));
        Assert.Contains(Notice.RepeatedPatients, rows[0]["noticeCodes"]);
    }

    [Fact]
    public void A_value_that_changes_is_never_taken_from_a_later_visit()
    {
        var calculator = WithRecipe("""{"patient": "id", "visits": {"columns": ["day"], "unit": "days"}}""");
        calculator = Changed(calculator, "age", age => age with { Updated = true });

        var rows = Predict(calculator, Table("id,day,age", "a,900,70", "a,0,", "a,600,", "a,300,60"));

        Assert.Contains(Notice.AssumedValue, rows[1]["noticeCodes"]);
        Assert.Equal(SurvivalAtAge(60), rows[2][Survival]);
    }

    [Fact]
    public void A_calculator_that_was_fitted_to_fractions_is_given_fractions()
    {
        var calculator = Changed(Rotterdam, "pgr", pgr => pgr with { Unit = null, Observed = new(0, 1) });
        string SurvivalWith(string pgr) =>
            Predict(calculator, Table("age", "60").Replace(",40,", $",{pgr},"))[0][Survival];

        Assert.Equal(SurvivalWith("0.9"), SurvivalWith("90%"));
        Assert.NotEqual(SurvivalWith("90"), SurvivalWith("90%"));
    }

    [Theory]
    [InlineData("age", "60")]
    [InlineData("age,relapse", "60,1")]
    public void Without_an_onset_the_models_that_read_it_get_no_columns(string headings, string cells)
    {
        var before = Predict(Rotterdam, Table(headings, cells));

        Assert.Equal(before, Predict(WithOnset(), Table(headings, cells)));
    }

    [Fact]
    public void An_onset_is_answered_where_it_is_known_and_possible()
    {
        var rows = Predict(WithOnset(), Table("age,relapse", "60,no", "60,yes", "60,", "60,perhaps"), 0, 3);
        IEnumerable<bool> IsAnswered(string heading) => Column(rows, heading).Select(cell => cell != "");

        Assert.Equal([true, false, false, false], IsAnswered("later.dynamicSurvival.0y"));
        Assert.Equal([true, true, false, false], IsAnswered("later.dynamicSurvival.3y"));
        Assert.Equal([true, true, true, false], IsAnswered("survival.survival.3y"));
    }

    [Fact]
    public void The_short_table_has_the_main_results_rounded()
    {
        var batch = Read(Rotterdam, Table("age", "60"), [5]);
        var main = MainResults.Of(Rotterdam, batch.Columns.Results);
        var full = Assert.Single(Rows(batch, main: null));

        var row = Assert.Single(Rows(batch, main));

        var alive = double.Parse(full[$"{main[0].Source.Model}.survival.5y"]);
        Assert.Equal($"{100 * alive:0}", row["Alive at 5 years (%)"]);
        Assert.Matches("^[0-9]{2} to [0-9]{2}$", row["Alive at 5 years (95% confidence interval)"]);
        Assert.InRange(main.Length, 3, 6);
    }

    /// <summary>A further landmark model reads the onset "relapse" in place of chemotherapy.</summary>
    private static Calculator WithOnset()
    {
        var relapse = Rotterdam.Covariate("chemotherapy") with
        {
            Name = "relapse",
            Label = null,
            Onset = true,
            Distribution = null,
        };
        var landmark = Rotterdam.Models.First(model => model.PredictionWindow is not null);
        string[] inputs = [.. landmark.Covariates.Select(name => name == "chemotherapy" ? relapse.Name : name)];
        return Rotterdam with
        {
            Covariates = [.. Rotterdam.Covariates, relapse],
            Models = [.. Rotterdam.Models, landmark with { Name = "later", Covariates = inputs }],
        };
    }

    private static Calculator WithRecipe(string json) => Rotterdam with { Recipe = JsonElement.Parse(json) };

    private static Calculator Changed(Calculator calculator, string name, Func<Covariate, Covariate> change) =>
        calculator with
        {
            Covariates = [.. calculator.Covariates.Select(other => other.Name == name ? change(other) : other)],
        };

    private static string Table(string headings, params string[] rows) =>
        $"{headings},{OtherHeadings}\n" + string.Concat(rows.Select(cells => $"{cells},{OtherValues}\n"));

    private static string SurvivalAtAge(int age) => Predict(Rotterdam, Table("age", $"{age}"))[0][Survival];

    private static List<string> Column(List<Dictionary<string, string>> rows, string heading) =>
        rows.ConvertAll(row => row[heading]);

    private static List<Dictionary<string, string>> Predict(
        Calculator calculator,
        string table,
        params double[] times
    ) => Rows(Read(calculator, table, times.Length == 0 ? [5] : times), main: null);

    private static PatientBatch Read(Calculator calculator, string table, double[] times) =>
        new(
            calculator,
            new MemoryStream(Encoding.UTF8.GetBytes(table)),
            times,
            new Limits(new(), new()),
            CancellationToken.None
        );

    private static List<Dictionary<string, string>> Rows(PatientBatch batch, MainResult[]? main) =>
        ResultTable.Parse(string.Concat(BatchCsv.Pieces(batch, new(), threads: 1, CancellationToken.None, main)));
}
