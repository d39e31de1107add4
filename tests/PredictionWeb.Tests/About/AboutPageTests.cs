using System.Text;
using AngleSharp.Dom;
using Bunit;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;
using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Tests.ModelCards;

public sealed class AboutPageTests : IDisposable
{
    private readonly BunitContext context = new();

    public void Dispose() => context.Dispose();

    [Theory]
    [InlineData("rotterdam-breast")]
    [InlineData("elderly-breast")]
    [InlineData("thai-breast")]
    [InlineData("esophageal")]
    public void Every_built_in_card_has_its_population_citation_limits_and_every_coefficient(string name)
    {
        var calculator = BuiltInCalculators.Find(name)!;
        var card = RenderCard(calculator);
        Assert.Equal(
            ModelCard.Sections.Select(section => section.Id),
            card.FindAll("section").Select(section => section.Id)
        );
        Assert.Contains(calculator.About.Population!, card.Find("#use").TextContent);
        Assert.Contains(calculator.About.Citation!, card.Find("#source").TextContent);
        Assert.Equal(
            calculator.About.Limits,
            card.FindAll("#limits li").Select(item => item.TextContent).Take(calculator.About.Limits.Length)
        );
        Assert.Equal(
            calculator
                .Models.SelectMany(model => model.CoefficientTable())
                .Select(row => Figures.Coefficient(row.Value.Estimate)),
            card.FindAll(".coefficients td:first-of-type").Select(cell => cell.TextContent)
        );
    }

    [Fact]
    public void The_three_kinds_of_accuracy_stand_apart()
    {
        var calculator = BuiltInCalculators.Find("rotterdam-breast")!;
        var external = calculator.Validations!.Single(report => report.Kind == ValidationKind.External);
        var cIndex = external.Models["recurrenceFree"]["survival"].CIndex!.At([5]).Estimate[0];
        var card = RenderCard(calculator);
        Assert.Contains("Validated on another cohort: model 5 only", card.Find("#use").TextContent);
        Assert.All(["German trial", $"{cIndex:0.000}", "Not assessed here: models 1, 2, 3, 4 and 6"], words =>
            Assert.Contains(words, card.Find("[data-kind=external]").TextContent)
        );
        Assert.Contains("10-fold cross-validation", card.Find("[data-kind=internal]").TextContent);
        Assert.Contains("not a validation", card.Find("[data-kind=apparent]").TextContent);
        Assert.Empty(card.FindAll(".printed"));
    }

    [Fact]
    public void A_time_varying_effect_is_the_gap_between_two_patients_on_the_models_scale()
    {
        var calculator = BuiltInCalculators.Find("rotterdam-breast")!;
        var model = calculator.Models.Single(candidate => candidate.Name == "recurrenceFree");
        var patient = Inference.Predictions.Patient.Average(calculator.Covariates);
        double LogHazard(int level) =>
            Math.Log(-Math.Log(model.Predict(patient.With("grade", level), [5], [])["survival"].Estimate[0]));

        var effect = model.Effects().Single(candidate => candidate.Term == "grade=3");

        Assert.Equal(LogHazard(1) - LogHazard(0), effect.Curve.At([5]).Estimate[0], 1e-9);
    }

    [Fact]
    public void Each_landmark_has_its_patients_and_events_and_no_small_count_follows_from_them()
    {
        var calculator = BuiltInCalculators.Find("rotterdam-breast")!;
        var landmark = (Inference.Landmark.LandmarkModel)calculator.Models.Single(model => model.Name == "dynamic");
        var counted = landmark with { Counts = [new(0, 900, 200), new(1, 898, 180), new(2, 700, 3)] };

        var card = RenderCard(calculator with { Models = [counted], Validations = null, Verdict = null });

        Assert.Equal(
            ["900", "200", "masked", "180", "700", "masked"],
            card.FindAll(".landmarks td").Select(cell => cell.TextContent)
        );
    }

    [Fact]
    public void A_papers_figures_are_marked_as_its_own()
    {
        var card = RenderCard(BuiltInCalculators.Find("esophageal")!);
        Assert.All(new[] { ("external", "0.864"), ("internal", "0.733"), ("apparent", "0.995") }, kind =>
            Assert.All(["As reported in the paper", kind.Item2], words =>
                Assert.Contains(words, card.Find($"[data-kind={kind.Item1}] .printed").TextContent)
            )
        );
        Assert.Contains("Not validated here", card.Find("#use").TextContent);
        Assert.Equal("0.0750", Rows(card.Find(".coefficients"))["Age at diagnosis, as (value − 60) × 0.1"]);
    }

    [Fact]
    public void Small_counts_line_numbers_and_cells_of_the_file_stay_off_the_card()
    {
        // Of 200 patients, 3 have no age, 2 are in the third arm, and 2 die of the second cause before year 3.
        static string Row(int i, string rareArm)
        {
            var diesOfOther = i is 1 or 3 || (i > 80 && i % 4 == 1);
            var endWithoutCancer = diesOfOther ? "other" : "alive";
            var end = i % 2 == 0 ? "cancer" : endWithoutCancer;
            var age = i is 151 or 163 or 175 ? "" : $"{40 + i * 7 % 41}";
            var commonArm = i % 3 == 0 ? "a" : "b";
            var arm = i is 10 or 90 ? rareArm : commonArm;
            return $"{1 + i / 20}.{i % 7},{end},{age},{arm}\n";
        }

        static string Csv(string rareArm) =>
            "years,end,age,arm\n" + string.Concat(Enumerable.Range(0, 200).Select(i => Row(i, rareArm)));

        var fitted = CalculatorFitter
            .Fit(
                TableOf(Csv("<b>c</b>")),
                Recipe.Read(
                    """
            {
              "outcome": {"time": {"columns": ["years"], "unit": "years"}, "censored": {"end": ["alive"]},
                "causes": [{"name": "cancer", "when": {"end": ["cancer"]}},
                  {"name": "other", "when": {"end": ["other"]}}]},
              "covariates": [{"name": "age", "type": "number"},
                {"name": "arm", "type": "category", "levels": ["a", "b", "<b>c</b>"]}],
              "models": [{"name": "m", "method": "roystonParmar", "covariates": ["age"], "df": 1, "byCause": true}],
              "validation": {"times": [3, 8]}
            }
            """u8.ToArray()
                ),
                "small",
                FitContext.Default
            )
            .Calculator;
        var calculator = fitted.With(
            CalculatorValidator.Validate(TableOf(Csv("Mrs Smith")), new(fitted, null), [3, 8], null, FitContext.Default)
        );
        var card = RenderCard(calculator);

        var rows = Rows(card.Find("#patients"));
        Assert.Equal(
            ["197 to 201", "<5", "197"],
            [rows["Records"], rows["Excluded: missing value (age)"], rows["Patients analysed"]]
        );
        Assert.Equal(["64 to 68", "129 (65%)", "<5"], [rows["a"], rows["b"], rows["<b>c</b>"]]);
        Assert.All(["Smith", "lines ", "2 rows", "3 rows"], words => Assert.DoesNotContain(words, card.Markup));
        var unmasked = context.Render<Evidence>(parameters =>
            parameters.Add(evidence => evidence.Calculator, calculator).Add(evidence => evidence.Masked, false)
        );
        Assert.Contains("Smith", unmasked.Markup);

        // At year 3 the second cause has 2 events, and all causes less the first would give them too.
        var times = SmallCounts
            .Accuracy(calculator, calculator.Validations![1])
            .Models["m"]
            .ToDictionary(curve => curve.Key, curve => string.Join(' ', curve.Value.Observed!.Times));
        Assert.Equal(["3 8", "8", "8"], [times["cif.cancer"], times["cif.other"], times["survival"]]);
        Assert.Contains("Risk of other, at 8 years", card.Find("[data-kind=internal]").TextContent);
    }

    [Fact]
    public void A_failed_validation_is_said_in_words_and_at_the_top()
    {
        // Every event comes four times as soon as it did.
        var calculator = BuiltInCalculators.Find("rotterdam-breast")! with { Validations = null };
        var sooner = File.ReadLines(Repository.PathOf("samples/gbsg.csv"))
            .Select(line =>
                line.Split(',') is [.. var cells, var days, "yes"]
                    ? string.Join(',', [.. cells, $"{int.Parse(days) / 4}", "yes"])
                    : line
            );
        var card = RenderCard(
            calculator.With(
                CalculatorValidator.Validate(
                    TableOf(string.Join('\n', sooner)),
                    new(calculator, null),
                    [1, 2, 5],
                    null,
                    FitContext.Default
                )
            )
        );
        Assert.Contains(
            "Model 5: The risk of recurrence or death was predicted too low (years since surgery: 1 and 2).",
            card.Find(".weaknesses").TextContent
        );
        Assert.Contains("results were poor", card.Find("#use").TextContent);
        Assert.DoesNotContain("results were poor", RenderCard(calculator).Markup);
    }

    [Fact]
    public void Three_patients_are_no_validation_and_are_not_described()
    {
        var calculator = BuiltInCalculators.Find("rotterdam-breast")! with { Validations = null };
        var three = TableOf(string.Join('\n', File.ReadLines(Repository.PathOf("samples/gbsg.csv")).Take(4)));
        var card = RenderCard(
            calculator.With(CalculatorValidator.Validate(three, new(calculator, null), null, null, FitContext.Default))
        );
        Assert.Contains("Not validated here", card.Find("#use").TextContent);
        Assert.Equal(
            ["0 to 4", "none", "<5"],
            card.FindAll("[data-kind=external] td").Select(cell => cell.TextContent)
        );
    }

    [Fact]
    public void A_recalibrated_card_shows_both_cohorts_and_whose_effects_it_keeps()
    {
        var calculator = Recalibrator
            .Recalibrate(
                TableOf(File.ReadAllText(Repository.PathOf("samples/gbsg.csv"))),
                new(BuiltInCalculators.Find("rotterdam-breast")!, null),
                "the German trial",
                FitContext.Default
            )
            .Calculator;
        var card = RenderCard(calculator);
        Assert.Equal(["686", "2,982"], card.FindAll("#patients .total td").Select(cell => cell.TextContent));
        Assert.Contains("Recalibration of rotterdam-breast, version 1", card.Find("#source").TextContent);
        Assert.Contains("has not been tried on another cohort", card.Find("[data-kind=external]").TextContent);
        Assert.DoesNotContain("time lost", calculator.About.Description);
        Assert.Contains("the average local patient", card.Find(".sheet").TextContent);
    }

    private IRenderedComponent<ModelCard> RenderCard(Calculator calculator) =>
        context.Render<ModelCard>(parameters => parameters.Add(card => card.Calculator, calculator));

    private static Table TableOf(string csv) =>
        Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), null, ImportLimits.Default);

    private static Dictionary<string, string> Rows(IElement part) =>
        part.QuerySelectorAll("tr")
            .Where(row => row.QuerySelector("td") is not null)
            .ToDictionary(row => row.Children[0].TextContent, row => row.Children[1].TextContent);
}
