using System.Text;
using Bunit;
using PredictionWeb.Api;
using PredictionWeb.Charts;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Tests.ModelCards;

/// <summary>The oldest patient of a small cohort was 103, had a haemoglobin of 5.73, and died last.</summary>
public sealed class PublicValuesTests : BunitContext
{
    private const int OtherPatients = 150;
    private const double LastDeath = 9.3717;
    private const string HerValues = @"\b103\b|\b104\b|\b5\.73\b|\b9\.37";

    private static readonly Calculator Untuned = Fit("none", """, "spline": 2""");
    private static readonly Calculator Tuned = Fit("automatic", "");

    [Fact]
    public void The_API_rounds_values_outwards_and_times_inwards()
    {
        var description = CalculatorDescription.Of(Untuned);

        Assert.Equal([new(50, 110), new(5, 20)], description.Covariates.Select(covariate => covariate.Observed));
        Assert.All(description.Models, model => Assert.Equal(new(0, 9.25), model.Range));
    }

    [Fact]
    public void The_default_grid_ends_at_a_round_time_and_a_later_time_is_still_answered()
    {
        var patient = PatientOf(age: 70, haemoglobin: 13);

        var byDefault = Predictor.Predict(Untuned, patient, null).Models["spline"].Find(CurveId.Survival)!;
        var requested = Predictor.Predict(Untuned, patient, [LastDeath]).Models["spline"].Find(CurveId.Survival)!;

        Assert.Equal(9.25, byDefault.Times[^1]);
        Assert.Equal([LastDeath], requested.Times);
    }

    [Theory]
    [InlineData(105, 5.5, "nobody in the cohort had a value this high")]
    [InlineData(105, 5.5, "nobody in the cohort had a value this low")]
    [InlineData(115, 4, "nobody in the cohort was above 110")]
    [InlineData(115, 4, "nobody in the cohort was below 5.")]
    public void A_notice_warns_beyond_the_exact_range_but_does_not_give_it(double age, double haemoglobin, string words)
    {
        var prediction = Predictor.Predict(Untuned, PatientOf(age, haemoglobin), [5, 30]);
        var messages = string.Join(' ', prediction.Notices.Select(notice => notice.Message));

        Assert.Contains(words, messages);
        Assert.Contains("answers only from 0 to 9.25 years", messages);
        Assert.DoesNotMatch(HerValues, messages);
    }

    [Fact]
    public void A_surface_stops_at_a_round_age_and_time()
    {
        var surface = Untuned.Models[1].Surfaces(PatientOf(age: 70, haemoglobin: 13))!["survival"];

        Assert.InRange(surface.Ages[^1], 95, 100);
        Assert.Equal(9.25, surface.Times[^1]);
    }

    [Fact]
    public void The_about_page_gives_none_of_her_values()
    {
        Assert.All([Untuned, Tuned], calculator =>
        {
            var card = Render<ModelCard>(parameters => parameters.Add(view => view.Calculator, calculator));
            var passages = card.FindAll("#use dd, #models > details td, .sheet > p, .choices li");
            var text = string.Join(' ', passages.Select(passage => passage.TextContent));

            Assert.Contains("Between 50 and 110", text);
            Assert.DoesNotMatch(HerValues, text);
        });
    }

    [Fact]
    public void A_shape_is_drawn_between_round_values()
    {
        Assert.Equal(new(50, 110), ShownValues.Of(Untuned, Untuned.Covariate("age"))!.Range);
        Assert.Equal(0, ShownValues.Of(Tuned, Tuned.Covariate("age"))!.Range.To % 5);
    }

    [Fact]
    public void The_admin_sees_exact_values()
    {
        var sheet = Render<ModelSheet>(parameters =>
            parameters.Add(view => view.Calculator, Untuned).Add(view => view.Model, Untuned.Models[0])
        );

        Assert.Contains("from 0 to 9.37 years", sheet.Markup);
        Assert.Contains("9.372 years", sheet.Markup);
    }

    [Fact]
    public void A_paper_keeps_its_ranges()
    {
        var papers = BuiltInCalculators.All.Where(calculator => calculator.Recipe is null).ToList();

        Assert.NotEmpty(papers);
        Assert.All(papers.SelectMany(paper => paper.Models), model =>
            Assert.Equal(model.Range, PublicValues.Range(model))
        );
        Assert.All(papers.SelectMany(paper => paper.Covariates), covariate =>
            Assert.Equal(covariate.Observed, PublicValues.Observed(covariate))
        );
    }

    [Theory]
    [InlineData(new[] { 0.0027, 1.234, 19.28 }, true, new[] { 0.001, 1, 20 })]
    [InlineData(new[] { 0, 4.2, 41.7, 5004 }, false, new[] { 0, 4, 40, 6000d })]
    [InlineData(new[] { -3.21, 0.04, 2.87 }, false, new[] { -4, 0, 3d })]
    public void Knots_are_round_and_keep_their_order(double[] knots, bool mustBePositive, double[] shown) =>
        Assert.Equal(shown, PublicValues.Knots(knots, mustBePositive));

    private static Patient PatientOf(double age, double haemoglobin) =>
        Patient.Average(Untuned.Covariates).With("age", age).With("haemoglobin", haemoglobin);

    private static string Row(Random random)
    {
        var age = random.Next(52, 90);
        var haemoglobin = Math.Round(9 + 8 * random.NextDouble(), 1);
        var years = 0.1 + 9 * random.NextDouble();
        var end = random.NextDouble() < 0.8 ? "dead" : "alive";
        return $"{years},{end},{age},{haemoglobin}\n";
    }

    private static Calculator Fit(string tuning, string ageCoding)
    {
        var random = new Random(1);
        var rows = string.Concat(Enumerable.Range(0, OtherPatients).Select(_ => Row(random)));
        var csv = Encoding.UTF8.GetBytes($"years,end,age,haemoglobin\n{rows}{LastDeath},dead,103,5.73\n");
        var recipe = $$$"""
            {
              "tuning": "{{{tuning}}}",
              "outcome": {"time": {"columns": ["years"], "unit": "years"}, "censored": {"end": ["alive"]},
                "causes": [{"name": "death", "when": {"end": ["dead"]}}]},
              "covariates": [{"name": "age", "type": "number"{{{ageCoding}}} },
                {"name": "haemoglobin", "type": "number"}],
              "models": [{"name": "spline", "method": "roystonParmar", "covariates": ["age", "haemoglobin"], "df": 2},
                {"name": "surface", "method": "twoTimeScales", "age": "age", "covariates": []}]
            }
            """;
        var table = Table.Read(new MemoryStream(csv), null, ImportLimits.Default);
        var fit = CalculatorFitter.Fit(table, Recipe.Read(Encoding.UTF8.GetBytes(recipe)), "small", FitContext.Default);
        return fit.Calculator;
    }
}
