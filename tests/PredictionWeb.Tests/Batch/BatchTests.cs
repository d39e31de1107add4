using System.Text;
using System.Text.Json.Nodes;
using PredictionWeb.Batch;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Batch;

public sealed class BatchTests : IDisposable
{
    private const string Header = "id,age,size,grade,nodes,pgr,hormone_therapy,chemotherapy\n";
    private const string Values = "62,20-50,3,2,40,yes,no";
    private const string Survival = "survival.survival.5y";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("6o,20-50,3,2,40,yes,no", "'age' must be a number")]
    [InlineData("620,20-50,3,2,40,yes,no", "between 18 and 110")]
    [InlineData("62 months,20-50,3,2,40,yes,no", "the covariate's unit is years")]
    [InlineData("62,huge,3,2,40,yes,no", "'size' must be '<=20', '20-50' or '>50'")]
    [InlineData("62,5,20-50,3,2,40,yes,no", "has 9 cells")]
    [InlineData("NA,,-,,,,", "Every covariate is unknown")]
    [InlineData("tbd,<=20,1-2,tbd,tbd,no,yes", "'age' must be a number")]
    [InlineData("62,20-50", "has 3 cells")]
    public async Task A_bad_row_is_marked_and_the_others_are_answered_wherever_it_stands(string bad, string reason)
    {
        foreach (var (count, place) in (ValueTuple<int, int>[])[(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
        {
            var rows = await PredictAsync(
                Header
                    + string.Join(
                        '\n',
                        Enumerable.Range(0, count).Select(row => $"P{row},{(row == place ? bad : Values)}")
                    )
            );

            Assert.Equal(Enumerable.Range(0, count).Select(row => $"P{row}"), rows.Select(row => row["id"]));
            Assert.Contains(reason, rows[place]["error"]);
            Assert.Equal(
                Enumerable.Range(0, count).Select(row => row == place),
                rows.Select(row => row[Survival] == "")
            );
            Assert.All(rows, row => Assert.Equal(("rotterdam-breast", "1"), (row["calculator"], row["version"])));
        }
    }

    [Fact]
    public async Task Row_names_are_assumed_only_as_R_writes_them_and_with_a_notice()
    {
        var rows = $"\"1\",a,{Values}\n\"2\",b,{Values}\n";

        var run = await Cli.RunAsync(
            "predict",
            "--calculator",
            "rotterdam-breast",
            "--patients",
            scratch.Write("r.csv", "\"id\"" + Header[2..] + rows),
            "--json"
        );

        Assert.Equal((2, "assumed-format"), ((int)run.Json["answered"]!, (string?)run.Json["notices"]![0]!["code"]));
        Assert.All(await PredictAsync(Header + rows), row => Assert.Contains("has 9 cells", row["error"]));
    }

    [Fact]
    public async Task Cells_are_read_as_a_cohorts_are_and_each_row_has_its_own_notices()
    {
        var plain = await PredictAsync($"{Header}a,62.5,20-50,3,2,40,yes,no\nb,90,>50,3,2,,yes,no");
        var german = await PredictAsync(
            "Chemotherapy;Age at surgery;SIZE;grade;nodes;pgr;hormone_therapy\r\nNo;62,5 years;20\u201350;3,0;02;40;YES\r\nno;90+;>50;3;2;k.A.;yes\r\n"
        );

        Assert.Equal(plain.Select(row => row[Survival]), german.Select(row => row[Survival]));
        Assert.Equal("", german[0]["noticeCodes"]);
        Assert.StartsWith("open-group assumed-value", german[1]["noticeCodes"]);
        Assert.Contains("Progesterone receptor is unknown", german[1]["notices"]);
    }

    [Fact]
    public async Task No_cell_is_a_formula_and_other_text_passes_unchanged()
    {
        string[] formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "x;=1", "x\n=1"];
        string[] harmless = ["-5", "+1.5e3", "007", "Müller, \"Eva\"", "two\nlines", "a-b"];
        var cells = formulas.Concat(harmless).Select(cell => $"\"{cell.Replace("\"", "\"\"")}\",{Values},old\n");

        var rows = await PredictAsync(Header.Replace("id,", "=id,").Replace("\n", ",error\n") + string.Concat(cells));

        Assert.Equal(
            ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "'=1", "x;'=1", "x\n'=1", .. harmless],
            rows.Select(row => row["'=id"])
        );
        Assert.All(rows, row => Assert.Equal(("old", ""), (row["input.error"], row["error"])));
    }

    [Theory]
    [InlineData("file-seer-layout")]
    [InlineData("file-workbook")]
    [InlineData("file-european-dates")]
    [InlineData("file-row-names")]
    public async Task The_file_that_a_calculator_was_fitted_on_is_predicted_as_it_is(string name)
    {
        var folder = Repository.PathOf("tests/reference/cases");
        var reference = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, name + ".json")))!;
        var data = reference["steps"]![0]!["run"]!
            .AsArray()
            .Select(word => (string)word!)
            .First(word => word.Contains("{cases}"))
            .Replace("{cases}", folder);
        var recipe = scratch.Write("recipe.json", reference["files"]![0]!.ToJsonString());
        var calculator = scratch.PathOf("calculator.json");
        var fit = await Cli.RunAsync("fit", "--data", data, "--recipe", recipe, "--out", calculator, "--json");

        var batch = await Cli.RunAsync(
            "predict",
            "--calculator",
            calculator,
            "--patients",
            data,
            "--out",
            scratch.PathOf("out.csv"),
            "--json"
        );

        var rows = (int)fit.Json["cohort"]!["rows"]!;
        Assert.Equal((rows, rows), ((int)batch.Json["rows"]!, (int)batch.Json["answered"]!));
        Assert.Equal(rows, ResultTable.Parse(File.ReadAllText(scratch.PathOf("out.csv"))).Count);
    }

    [Theory]
    [InlineData("grade")]
    [InlineData("GRADE_CODE")]
    public async Task The_recipes_codes_hold_under_the_cohorts_heading_and_levels_under_the_calculators(string column)
    {
        var source = BuiltInCalculators.Find("rotterdam-breast")!;
        var recipe =
            $$$"""{"covariates": [{"name": "grade", "type": "category", "column": "{{{column}}}", "missing": ["9"], "recode": {"1-2": ["3"], "3": ["4"]}}]}""";
        var calculator = source with { Recipe = System.Text.Json.JsonElement.Parse(recipe) };
        var path = scratch.Write("calculator.json", Encoding.UTF8.GetString(CalculatorFile.Write(calculator)));
        static string Graded(params string[] grades) =>
            Header + string.Concat(grades.Select(grade => $"a,62,20-50,{grade},2,40,yes,no\n"));

        var coded = await PredictAsync(Graded("3", "4", "9").Replace("grade", column), path);

        var plain = await PredictAsync(Graded("1-2", "3", "NA"));
        Assert.Equal(plain.Select(row => row[Survival]), coded.Select(row => row[Survival]));
        Assert.Equal(["recoded", "", "assumed-value"], coded.Select(row => row["noticeCodes"]));
        Assert.Equal(plain[1][Survival], (await PredictAsync(BatchCsv.Template(calculator), path))[0][Survival]);
    }

    [Fact]
    public async Task Every_template_is_answered_and_a_published_model_refuses_a_gap()
    {
        foreach (var calculator in BuiltInCalculators.All)
        {
            Assert.Equal(
                "",
                Assert.Single(await PredictAsync(BatchCsv.Template(calculator), calculator.Name))["error"]
            );
        }

        var gap = BatchCsv.Template(BuiltInCalculators.Find("elderly-breast")!).Replace(",T2,", ",,");
        Assert.StartsWith("'t_stage' cannot be unknown", (await PredictAsync(gap, "elderly-breast"))[0]["error"]);
    }

    [Fact]
    public async Task Rows_keep_their_order_across_groups_and_json_holds_the_same_numbers()
    {
        var table =
            Header
            + string.Concat(Enumerable.Range(0, 600).Select(row => $"{row},{30 + row / 10.0},20-50,3,2,40,yes,no\n"));

        var rows = await PredictAsync(table);
        var json = (
            await Cli.RunAsync(
                "predict",
                "--calculator",
                "rotterdam-breast",
                "--patients",
                scratch.Write("patients.csv", table),
                "--times",
                "5",
                "--json"
            )
        ).Json;

        Assert.Equal(Enumerable.Range(0, 600).Select(row => $"{row}"), rows.Select(row => row["id"]));
        Assert.Equal(
            Enumerable.Range(0, 600).Select(row => SurvivalAt(age: 30 + row / 10.0)),
            rows.Select(row => row[Survival])
        );
        Assert.Equal(
            rows.Select(row => row[Survival]),
            json["patients"]!
                .AsArray()
                .Select(patient =>
                    patient!["models"]!["survival"]!["curves"]!["survival"]!["estimate"]![0]!.ToJsonString()
                )
        );
        Assert.Equal(600, (int)json["answered"]!);
    }

    [Theory]
    [InlineData("id,age,size,grade,nodes,pgr,hormone_therapy,chemoterapy\na," + Values, "Did you mean 'chemoterapy'?")]
    [InlineData("age,age,size,grade,nodes,pgr,hormone_therapy,chemotherapy\n50," + Values, "stands twice")]
    [InlineData(Header + "a," + Values + "\n\"b," + Values + "\nc," + Values, "is not closed")]
    [InlineData("id:age:size\na:62:20-50", "read as the one column 'id:age:size'")]
    [InlineData(
        Header + "a," + Values + "\npatient,pgr,size,grade,nodes,age,hormone_therapy,chemotherapy\nb," + Values,
        "Line 3 repeats the header"
    )]
    [InlineData("", "empty")]
    public async Task A_file_that_cannot_be_read_is_refused_before_any_row_is_written(string table, string words)
    {
        var run = await Cli.RunAsync(
            "predict",
            "--calculator",
            "rotterdam-breast",
            "--patients",
            scratch.Write("patients.csv", table)
        );
        run.AssertRefuses(words);
        Assert.Equal("", run.Out);
    }

    [Fact]
    public async Task The_input_is_never_overwritten_and_one_source_of_patients_is_needed()
    {
        var path = scratch.Write("patients.csv", Header);
        (await Cli.RunAsync("predict", "--calculator", "thai-breast", "--patients", path, "--out", path)).AssertRefuses(
            "also an input"
        );
        (await Cli.RunAsync("predict", "--calculator", "thai-breast")).AssertRefuses("--request", "--patients");
        Assert.Empty(await PredictAsync(Header));
    }

    /// <summary>The single prediction at 5 years for the usual patient of these tests, at another age.</summary>
    private static string SurvivalAt(double age)
    {
        var json = Api.ClinicServer.Request.Replace("62", $"{age}");
        var request = StrictJson.Read<PredictionRequest>(Encoding.UTF8.GetBytes(json), "request");
        var prediction = Predictor.Predict(BuiltInCalculators.Find("rotterdam-breast")!, request with { Times = [5] });
        return $"{prediction.Models["survival"].Curves["survival"].Estimate[0]}";
    }

    private async Task<List<Dictionary<string, string>>> PredictAsync(
        string table,
        string calculator = "rotterdam-breast"
    )
    {
        var run = await Cli.RunAsync(
            "predict",
            "--calculator",
            calculator,
            "--patients",
            scratch.Write("patients.csv", table),
            "--times",
            "5"
        );
        Assert.True(run.Status == 0, run.Error);
        return ResultTable.Parse(run.Out);
    }
}
