using PredictionWeb.Clinic;
using PredictionWeb.Clinic.Results;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Clinic;

/// <summary>The four models of rotterdam-breast must agree on ordinary patients, and say where they do not.</summary>
public class OneStoryTests
{
    private static Outlook OutlookOf(double survived, params string[] values)
    {
        var consultation = new Consultation(BuiltInCalculators.Find("rotterdam-breast")!);
        consultation.Replace([
            consultation
                .Calculator.Covariates.Zip(values)
                .ToDictionary(pair => pair.First.Name, string? (pair) => pair.Second),
        ]);
        consultation.SetSurvived(survived);
        return Outlook.Of(consultation)!;
    }

    [Theory]
    [InlineData("45", "<=20", "1-2", "0", "100", "no", "no")]
    [InlineData("42", "20-50", "3", "3", "40", "no", "yes")]
    [InlineData("55", "20-50", "3", "0", "20", "no", "no")]
    [InlineData("62", "20-50", "3", "2", "40", "yes", "no")]
    public void Typical_patients_get_the_same_outlook_from_every_model(params string[] values)
    {
        var outlook = OutlookOf(0, values);
        double At(string modelName, string curve, double time)
        {
            var model = outlook.Calculator.Models.Single(candidate => candidate.Name == modelName);
            return outlook.At(outlook.Active, model, model.CurveNamed(curve), time)!.Estimate;
        }

        Assert.Equal(At("survival", "survival", 5), At("dynamic", "dynamicSurvival", 0), 0.05);
        Assert.Equal(
            At("survival", "survival", 10) / At("survival", "survival", 5),
            At("dynamic", "dynamicSurvival", 5),
            0.1
        );
        Assert.Equal(At("survival", "survival", 10), At("incidence", "survival", 10), 0.05);
        Assert.Equal(At("survival", "cif.cancer", 10), At("incidence", "cif.cancer", 10), 0.05);
        Assert.Equal(At("survival", "rmtl.cancer", 10), At("timeLost", "rmtl.cancer", 10), 0.5);
        Assert.True(At("recurrenceFree", "survival", 5) < At("survival", "survival", 5));
    }

    /// <summary>For advanced disease and old age, the landmark and survival models differ by over 5 in 100.</summary>
    [Theory]
    [InlineData("66", ">50", "3", "8", "5", "yes", "no")]
    [InlineData("74", "<=20", "3", "0", "150", "no", "no")]
    public void A_wider_gap_is_either_inside_the_interval_or_pointed_out(params string[] values)
    {
        var outlook = OutlookOf(0, values);
        var dynamic = Card.All(outlook).Single(card => card.Kind == CardKind.Dynamic).Lead;
        var shown = dynamic.At(outlook.Active)!;
        var other = new Headline(outlook).Main.At(outlook.Active)!.Estimate;
        Assert.Equal(other < shown.Lower || other > shown.Upper, SecondOpinion.On(dynamic).Any());
    }

    [Fact]
    public void Where_the_models_part_the_headline_and_the_card_give_the_other_figure()
    {
        var ordinary = OutlookOf(2, "62", "20-50", "3", "2", "40", "yes", "no");
        Assert.Empty(
            Card.All(ordinary).SelectMany(card => SecondOpinion.On(card.Lead)).Concat(new Headline(ordinary).Notices)
        );

        var old = OutlookOf(2, "84", "<=20", "3", "0", "150", "no", "no");
        double Alive(double time) => old.At(old.Active, old.Choices.SurvivalModel!, CurveId.Survival, time)!.Estimate;
        var doubt = Assert.Single(SecondOpinion.On(Card.All(old).Single(card => card.Kind == CardKind.Dynamic).Lead));
        Assert.Contains($"estimates this as {Math.Round(100 * Alive(7) / Alive(2))}%", doubt.Message);
        Assert.Contains(doubt, new Headline(old).Notices);
    }
}
