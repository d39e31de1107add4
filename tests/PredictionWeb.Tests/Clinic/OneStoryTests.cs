using System.Text.RegularExpressions;
using PredictionWeb.Clinic;
using PredictionWeb.Clinic.Results;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Tests.Clinic;

/// <summary>The models of rotterdam-breast must agree on ordinary patients, and say where they do not.</summary>
public class OneStoryTests
{
    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    private static readonly string[] Fields =
    [
        "age",
        "size",
        "grade",
        "nodes",
        "pgr",
        "hormone_therapy",
        "chemotherapy",
    ];

    private static readonly string[] Ordinary = ["62", "20-50", "3", "2", "40", "yes", "no"];

    [Theory]
    [InlineData("45", "<=20", "1-2", "0", "100", "no", "no")]
    [InlineData("42", "20-50", "3", "3", "40", "no", "yes")]
    [InlineData("55", "20-50", "3", "0", "20", "no", "no")]
    [InlineData("62", "20-50", "3", "2", "40", "yes", "no")]
    public void Typical_patients_get_the_same_outlook_from_every_model(params string[] values)
    {
        var outlook = Outlook.Of(Consult(Rotterdam, values))!;
        double At(string modelName, string curve, double time)
        {
            var model = outlook.Calculator.Models.Single(candidate => candidate.Name == modelName);
            return outlook.At(outlook.Active, model, model.CurveNamed(curve), time)!.Estimate;
        }

        var fiveMoreYears = At("survival", "survival", 10) / At("survival", "survival", 5);
        Assert.Equal(At("survival", "survival", 5), At("dynamic", "dynamicSurvival", 0), 0.05);
        Assert.Equal(fiveMoreYears, At("dynamic", "dynamicSurvival", 5), 0.1);
        Assert.Equal(At("survival", "survival", 10), At("incidence", "survival", 10), 0.05);
        Assert.Equal(At("survival", "cif.cancer", 10), At("incidence", "cif.cancer", 10), 0.05);
        Assert.Equal(At("survival", "rmtl.cancer", 10), At("timeLost", "rmtl.cancer", 10), 0.5);
        Assert.True(At("recurrenceFree", "survival", 5) < At("survival", "survival", 5));
    }

    [Fact]
    public void Models_that_agree_raise_no_notice()
    {
        var outlook = Outlook.Of(Consult(Rotterdam, Ordinary))!;

        Assert.DoesNotContain(outlook.Active.Prediction.Notices, notice => notice.Code == Notice.ModelsDisagree);
        Assert.Empty(outlook.Headline.Notices);
    }

    /// <summary>Grade 3 is made more harmful in the survival model alone.</summary>
    [Fact]
    public void Where_the_models_part_the_API_and_the_page_give_the_size_of_the_difference()
    {
        var calculator = WithHarmfulSurvivalModel();
        var consultation = Consult(calculator, Ordinary);
        consultation.SetSurvived(2);
        var outlook = Outlook.Of(consultation)!;
        var all = Predictor.Predict(calculator, outlook.Active.Patient, [2, 7]);
        var survival = all.Models["survival"].CurveOf(CurveId.Survival).Estimate;
        var excess = all.Models["dynamic"].CurveOf(CurveId.DynamicSurvival).Estimate[0] - survival[1] / survival[0];
        var size = $"{Math.Round(100 * excess)} in 100";

        var notices = Predictor.Predict(calculator, outlook.Active.Patient, [2]).Notices;
        var inApi = Assert.Single(notices, notice => notice is { Code: Notice.ModelsDisagree, Model: "dynamic" });
        Assert.Contains($"After 2 years survived, this model's 'dynamicSurvival' is {size} higher", inApi.Message);
        Assert.Contains($"{size} lower", Assert.Single(SecondOpinion.On(outlook.Headline.Main)).Message);
        Assert.Contains(outlook.Active.Prediction.Notices, notice => notice.Code == Notice.ModelsDisagree);
    }

    [Fact]
    public void No_card_states_what_the_headline_or_another_card_states()
    {
        foreach (var calculator in BuiltInCalculators.All)
        {
            foreach (var outlook in AtEveryTime(calculator))
            {
                var leads = new Cards(outlook).All().Where(card => card.StatesLead).Select(card => card.Lead);
                Quantity[] stated = [outlook.Headline.Main, .. outlook.Headline.Further, .. leads];
                Assert.All(stated, quantity => Assert.Single(stated, quantity.AnswersSameAs));
            }
        }
    }

    [Fact]
    public void A_difference_is_that_of_the_rounded_figures_beside_it()
    {
        var consultation = Consult(Rotterdam, Ordinary);
        consultation.Compare(Rotterdam.Covariate("hormone_therapy"));
        foreach (var horizon in consultation.Choices.Horizons)
        {
            consultation.SetHorizon(horizon);
            var outlook = Outlook.Of(consultation)!;
            var people = Array.ConvertAll(outlook.Headline.Shares, shares => shares[0].People);
            var figure = Difference.Of(outlook.Headline.Main, outlook.Scenarios[0]).Figure;
            var stated = Regex.Match(figure, @"^(\d+) (more|fewer)$");

            Assert.Equal(Math.Abs(people[0] - people[1]), stated.Success ? int.Parse(stated.Groups[1].Value) : 0);
        }
    }

    [Fact]
    public void The_parts_of_the_explanation_sum_to_the_difference_when_a_value_is_imputed()
    {
        var consultation = new Consultation(ModelCards.TunedSheetTests.Tuned);
        consultation.Replace([
            new()
            {
                ["age"] = "78",
                ["marker"] = null,
                ["arm"] = "b",
            },
        ]);
        var outlook = Outlook.Of(consultation)!;

        var drivers = Drivers.Of(outlook.Headline.Main, outlook.Active.Patient)!;

        Assert.Equal(outlook.Headline.Main.At(outlook.Active)!.Estimate, drivers.End, 1e-12);
        Assert.Equal(drivers.End - drivers.Start, drivers.All.Sum(driver => driver.Contribution), 1e-12);
        Assert.Contains("estimated from the other values", drivers.All.Single(row => row.Title == "Marker").Value);
    }

    private static Consultation Consult(Calculator calculator, string[] values)
    {
        var consultation = new Consultation(calculator);
        consultation.Replace([Fields.Zip(values).ToDictionary(pair => pair.First, string? (pair) => pair.Second)]);
        return consultation;
    }

    private static IEnumerable<Outlook> AtEveryTime(Calculator calculator)
    {
        var consultation = new Consultation(calculator);
        consultation.ShowExample();
        foreach (var horizon in consultation.Choices.Horizons)
        {
            consultation.SetHorizon(horizon);
            yield return Outlook.Of(consultation)!;
        }

        foreach (var years in consultation.SinceThen.Years)
        {
            consultation.SetSurvived(years);
            yield return Outlook.Of(consultation)!;
        }
    }

    private static Calculator WithHarmfulSurvivalModel()
    {
        static SplineFit Harmful(SplineFit fit)
        {
            var values = (double[])fit.Coefficients.Values.Clone();
            values[Array.IndexOf(fit.Coefficients.Terms, "grade=3")] += 1;
            return fit with { Coefficients = fit.Coefficients with { Values = values } };
        }

        Model Changed(Model model) =>
            model is RoystonParmarModel { Name: "survival" } spline
                ? spline with
                {
                    Fits = Array.ConvertAll(spline.Fits, Harmful),
                }
                : model;

        return Rotterdam with
        {
            Models = Array.ConvertAll(Rotterdam.Models, Changed),
        };
    }
}
