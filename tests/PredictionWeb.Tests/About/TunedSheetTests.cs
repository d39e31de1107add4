using System.Text;
using Bunit;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Tests.ModelCards;

/// <summary>A tuned model can be read from its about page.</summary>
public sealed class TunedSheetTests : BunitContext
{
    private const int Patients = 400;

    /// <summary>The marker is skewed, and 40 patients lack it. Three patients lack their arm.</summary>
    internal static readonly Calculator Tuned = Fit("automatic");

    [Fact]
    public void A_ratio_in_the_table_is_that_of_two_patients_cumulative_hazards()
    {
        var calculator = Fit("none");
        var model = calculator.Models[0];
        var patient = Patient.Average(calculator.Covariates);
        double Hazard(string name, double value) =>
            -Math.Log(model.Predict(patient.With(name, value), [2], [])["survival"].Estimate[0]);
        var quartiles = Array.ConvertAll(calculator.Cohort!.Characteristics[0].Quartiles!, Rounding.Readable);

        var cells = Card(calculator).FindAll(".effects tbody tr").Select(row => row.TextContent).ToList();

        Assert.Contains($"Age: {quartiles[2]} versus {quartiles[0]}", cells[0]);
        Assert.Contains($"{Hazard("age", quartiles[2]) / Hazard("age", quartiles[0]):0.00} (", cells[0]);
        Assert.Contains("Arm: b versus a", cells[2]);
        Assert.Contains($"{Hazard("arm", 1) / Hazard("arm", 0):0.00} (", cells[2]);
    }

    [Fact]
    public void Each_number_has_its_shape_and_the_choices_of_tuning_are_in_words()
    {
        var card = Card(Tuned);
        var choices = card.Find(".choices").TextContent;
        var highest = Rounding.Readable(Tuned.Covariate("marker").Shape!.Held!.To);

        Assert.Equal(["Age", "Marker"], card.FindAll(".sheet figcaption").Select(FirstWord));
        Assert.Contains("Marker: it is taken on a log scale", choices);
        Assert.Contains("which lie between 0 and 60, count as the nearer limit", choices);
        Assert.Contains(TuningWords.Of(Tuned, Tuned.Models[0], masked: false), sentence =>
            sentence.Contains($"above {highest} count as {highest}")
        );
        Assert.Matches(@"curvature \(\d\.\d of 4 terms\)", choices);
        Assert.Contains("log(value)", ModelWords.Coding(Tuned.Covariate("marker")));
        Assert.DoesNotContain("not imputed", card.Markup);

        static string FirstWord(AngleSharp.Dom.IElement caption) => caption.TextContent.Split(',')[0];
    }

    [Fact]
    public void Imputed_values_are_counted_and_a_small_count_cannot_be_worked_out()
    {
        var card = Card(Tuned);
        var arm = card.FindAll("#patients tbody")[^1].QuerySelectorAll("td").Select(cell => cell.TextContent).ToList();

        Assert.Contains("marker, 40 (10%); arm, <5.", card.Find(".choices").TextContent);
        Assert.Contains(" to ", arm[0]);
        Assert.Equal(SmallCounts.Small, arm[^1]);
    }

    [Theory]
    [InlineData(51.00068, 51)]
    [InlineData(26.2779, 26.3)]
    [InlineData(0.034512, 0.0345)]
    [InlineData(5004, 5004)]
    [InlineData(0, 0)]
    public void Numbers_are_rounded_as_a_person_would(double value, double written) =>
        Assert.Equal(written, Rounding.Readable(value));

    [Fact]
    public void A_range_is_rounded_inwards() => Assert.Equal(new(26.3, 78.4), Rounding.Within(new(26.21, 78.49)));

    private static string Row(Random random, int index)
    {
        var age = 40 + 40 * random.NextDouble();
        var marker = Math.Exp(4 * random.NextDouble());
        var isTreated = index % 2 == 1;
        var hazard = 0.05 * Math.Exp(0.03 * (age - 60) + (isTreated ? -0.5 : 0)) * Math.Sqrt(marker);
        var death = -Math.Log(1 - random.NextDouble()) / hazard;
        var end = death < 8 ? "dead" : "alive";
        var markerCell = index % 10 == 0 ? "" : $"{marker}";
        var arm = isTreated ? "b" : "a";
        return $"{Math.Min(death, 8)},{end},{age},{markerCell},{(index is 1 or 2 or 3 ? "" : arm)}\n";
    }

    private static Calculator Fit(string tuning)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, Patients).Select(index => Row(random, index));
        var csv = Encoding.UTF8.GetBytes("years,end,age,marker,arm\n" + string.Concat(rows));
        var recipe = $$$"""
            {
              "tuning": "{{{tuning}}}", "incompleteRows": "impute",
              "outcome": {"time": {"columns": ["years"], "unit": "years"}, "censored": {"end": ["alive"]},
                "causes": [{"name": "death", "when": {"end": ["dead"]}}]},
              "covariates": [{"name": "age", "type": "number"}, {"name": "marker", "type": "number"},
                {"name": "arm", "type": "category", "levels": ["a", "b"]}],
              "models": [{"name": "m", "method": "roystonParmar", "covariates": ["age", "marker", "arm"], "df": 1}]
            }
            """;
        var table = Table.Read(new MemoryStream(csv), null, ImportLimits.Default);
        var fit = CalculatorFitter.Fit(table, Recipe.Read(Encoding.UTF8.GetBytes(recipe)), "made", FitContext.Default);
        return fit.Calculator;
    }

    private IRenderedComponent<ModelCard> Card(Calculator calculator) =>
        Render<ModelCard>(parameters => parameters.Add(card => card.Calculator, calculator));
}
