using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

public class LandmarkByCauseTests
{
    private const string Model =
        """{"name": "m", "method": "landmark", "covariates": ["age", "arm"], "window": 3, "byCause": true}""";

    private static readonly LandmarkOptions Options = FollowedCohort.Options with { ByCause = true };
    private static readonly FollowedCohort Usual = FollowedCohort.Random(7, 700);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void All_outcomes_sum_to_1_and_have_intervals(bool tuned)
    {
        var fit = Usual.Fit(Options with { IsTuned = tuned });
        var curves = fit.Predict(relapse: 0, 0, 1.37, 4);
        Assert.Equal(["dynamicSurvival", "hazardRatio", "dynamicCif.cancer", "dynamicCif.other"], curves.Keys);
        Assert.Equal(fit.Model.CurveNames(), curves.Keys);
        for (var i = 0; i < 3; i++)
        {
            Assert.Equal(
                1,
                curves.Where(curve => curve.Key != "hazardRatio").Sum(curve => curve.Value.Estimate[i]),
                1e-12
            );
            Assert.All(curves.Values, curve => Assert.True(curve.Lower![i] < curve.Upper![i]));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_gradients_match_numeric_ones(bool tuned)
    {
        const double Step = 1e-7;
        var fit = Usual.Fit(Options with { IsTuned = tuned });
        List<LinearisedCurve> Curves() => fit.Model.Evaluate(fit.Patient(relapse: 1), [1.37], gradients: true, []);
        var curves = Curves();
        foreach (var (block, part) in fit.Model.Parts().Index())
        {
            var values = part.Coefficients.Values;
            for (var k = 0; k < values.Length; k++)
            {
                values[k] += Step;
                var moved = Curves();
                values[k] -= Step;
                foreach (var (curve, after) in curves.Zip(moved))
                {
                    var numeric = (after.Values[0] - curve.Values[0]) / Step;
                    Assert.Equal(numeric, curve.Gradients![0][block]![k], 1e-4 * (1 + Math.Abs(numeric)));
                }
            }
        }
    }

    [Fact]
    public void With_one_cause_it_is_the_plain_model()
    {
        var cohort = Usual.With(patient => patient with { Cause = Math.Min(patient.Cause, 1) });
        var plain = cohort.Fit(Options with { ByCause = false });
        var outcome = plain.Model.Outcome with { Causes = plain.Model.Outcome.Causes[..1] };
        var byCause = plain with
        {
            Model = plain.Model.WithParts(plain.Model.Parts(), byCause: true) with { Outcome = outcome },
        };
        var expected = plain.Figures();
        Assert.Equal(expected, byCause.Figures()[..expected.Length], (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void Each_cause_selects_its_own_terms()
    {
        var model = Usual.Fit(Options with { Selection = Selection.Backward }).Model;
        var terms = model.CoefficientTable().Select(row => row.Key).ToList();
        Assert.Contains("cancer/relapse=yes", terms);
        Assert.Contains("other/marker:s^2", model.DroppedTerms);
        Assert.Equal(2 * 11, terms.Count + model.DroppedTerms.Length);
        Assert.Equal(terms.Count - 2 * 2, model.ShrinkageTerms()!.Terms.Length);
    }

    [Fact]
    public void The_file_gives_the_same_curves_and_is_refused_without_one_of_its_causes()
    {
        var calculator = MadeCohort.Random(2, 500).Fit(Model).Calculator;
        static double[] Lower(Calculator calculator) =>
            Predictor
                .Predict(calculator, MadeCohort.Patient(calculator, 60, 1))
                .Models["m"]
                .Curves["dynamicCif.other"]
                .Lower!;
        Assert.Equal(Lower(calculator), Lower(CalculatorFile.Read(CalculatorFile.Write(calculator))));

        var model = (LandmarkModel)calculator.Models[0];
        var damaged = calculator with { Models = [model with { Causes = model.Causes![..1] }] };
        Assert.Throws<RefusalException>(() => CalculatorFile.Read(CalculatorFile.Write(damaged)));
    }
}
