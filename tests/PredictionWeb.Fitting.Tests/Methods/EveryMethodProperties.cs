using System.Text.Json;
using CsCheck;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

public class EveryMethodProperties
{
    private static void ForCohorts(int count, Action<MadeCohort, int, int> check)
    {
        var cases = Gen.Select(Gen.Int[1, 100_000], Gen.Int[42, 84], Gen.Int[0, 1], Gen.Bool);
        Seeded.ForAll(cases, seed: 2, count, sample =>
        {
            var (seed, age, arm, inWholeMonths) = sample;
            check(MadeCohort.Random(seed, 500, inWholeMonths), age, arm);
        });
    }

    private static Prediction Predict(Calculator calculator, int age, int arm) =>
        Predictor.Predict(calculator, MadeCohort.Patient(calculator, age, arm), surfaces: true);

    private static string Text(Prediction prediction) => JsonSerializer.Serialize(prediction, JsonFormat.Compact);

    private static void AssertWithinBounds(CurveKind kind, Curve curve)
    {
        foreach (var (point, estimate) in curve.Estimate.Index())
        {
            Assert.InRange(estimate, curve.Lower![point], curve.Upper![point]);
        }

        Assert.All(curve.Lower!, bound => Assert.True(bound >= 0));
        var isProbability = kind is CurveKind.Survival or CurveKind.DynamicSurvival or CurveKind.Cif;
        if (isProbability)
        {
            Assert.All(curve.Upper!, bound => Assert.True(bound <= 1));
        }
    }

    private static void AssertShape(CurveKind kind, Curve curve)
    {
        switch (kind)
        {
            case CurveKind.Survival:
                Assert.Equal(curve.Estimate.OrderDescending(), curve.Estimate);
                break;
            case CurveKind.Cif:
                Assert.Equal(curve.Estimate.Order(), curve.Estimate);
                break;
            case CurveKind.DynamicSurvival:
                // It may rise or fall with the time survived, but every window has deaths and survivors.
                Assert.All(curve.Estimate, survival => Assert.True(survival is > 0 and < 1));
                break;
        }
    }

    private static void AssertOutcomesSumToOne(Dictionary<string, Curve> curves)
    {
        var cancer = curves["cif.cancer"].Estimate;
        var other = curves["cif.other"].Estimate;
        foreach (var (point, survival) in curves["survival"].Estimate.Index())
        {
            Assert.Equal(1, cancer[point] + other[point] + survival, 1e-12);
        }
    }

    [Fact]
    public void Survival_never_rises_incidence_never_falls_and_outcomes_sum_to_one() =>
        ForCohorts(12, (cohort, age, arm) =>
        {
            var calculator = cohort.Fit(MadeCohort.AllMethods).Calculator;
            var prediction = Predict(calculator, age, arm);
            foreach (var model in calculator.Models)
            {
                var curves = prediction.Models[model.Name].Curves;
                foreach (var (name, curve) in curves)
                {
                    var kind = model.CurveNamed(name).Kind;
                    AssertWithinBounds(kind, curve);
                    AssertShape(kind, curve);
                }

                if (model.Gives(CurveKind.Cif))
                {
                    AssertOutcomesSumToOne(curves);
                }
            }
        });

    [Fact]
    public void The_order_of_the_rows_changes_nothing() => ForCohorts(5, (cohort, age, arm) =>
        {
            var reordered = cohort with { Rows = [.. cohort.Rows.OrderBy(row => row.Age).Reverse()] };
            var expected = Predict(cohort.Fit(MadeCohort.AllMethods).Calculator, age, arm);
            var actual = Predict(reordered.Fit(MadeCohort.AllMethods).Calculator, age, arm);
            Assert.Equal(Text(expected), Text(actual));
        });

    [Theory]
    [InlineData("days")]
    [InlineData("months")]
    public void The_unit_of_time_changes_nothing(string unit) => ForCohorts(3, (cohort, age, arm) =>
        {
            static IEnumerable<double> Numbers(Prediction prediction) =>
                prediction
                    .Models.Values.SelectMany(model => model.Curves.Values)
                    .SelectMany(curve => curve.Times.Concat(curve.Estimate).Concat(curve.Upper!));
            Assert.Equal(
                Numbers(Predict(cohort.Fit(MadeCohort.AllMethods).Calculator, age, arm)),
                Numbers(Predict((cohort with { Unit = unit }).Fit(MadeCohort.AllMethods).Calculator, age, arm)),
                (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a))
            );
        });

    [Fact]
    public void A_saved_calculator_predicts_exactly_as_the_fresh_one() => ForCohorts(5, (cohort, age, arm) =>
        {
            var fresh = cohort.Fit(MadeCohort.AllMethods).Calculator;
            Assert.Equal(
                Text(Predict(fresh, age, arm)),
                Text(Predict(CalculatorFile.Read(CalculatorFile.Write(fresh)), age, arm))
            );
        });

    [Fact]
    public void The_completed_recipe_gives_the_same_calculator_again() => ForCohorts(2, (cohort, age, arm) =>
        {
            var first = cohort.Fit(MadeCohort.AllMethods).Calculator;
            var completed = string.Join(',', first.Recipe!.Value.GetProperty("models").EnumerateArray());
            Assert.Equal(Text(Predict(first, age, arm)), Text(Predict(cohort.Fit(completed).Calculator, age, arm)));
        });

    [Fact]
    public void One_thread_and_two_give_the_same_bytes()
    {
        var cohort = MadeCohort.Random(21, 20_000, months: false);
        byte[] On(int threads) =>
            Cores.Using(threads, () => CalculatorFile.Write(cohort.Fit(MadeCohort.AllMethods).Calculator));
        Assert.Equal(On(1), On(2));
    }

    [Fact]
    public void Progress_reaches_the_end_and_every_model_can_be_cancelled()
    {
        var cohort = MadeCohort.Random(22, 400);
        var reports = new List<FitProgress>();
        var (calculator, _) = Cores.Using(1, () => cohort.Fit(MadeCohort.AllMethods, new(new(), reports.Add)));
        Assert.Equal(reports.Select(report => report.Fraction).Order(), reports.Select(report => report.Fraction));
        Assert.Equal(1, reports[^1].Fraction);
        foreach (var model in calculator.Models)
        {
            using var stop = new CancellationTokenSource();
            var lastStep = "";

            void CancelAtThisModel(FitProgress report)
            {
                lastStep = report.Step;
                if (report.Step == $"Fitting {model.Name}")
                {
                    stop.Cancel();
                }
            }

            var context = new FitContext(new FitLimits(), CancelAtThisModel, stop.Token);
            Assert.Throws<OperationCanceledException>(() => cohort.Fit(MadeCohort.AllMethods, context));
            Assert.Equal($"Fitting {model.Name}", lastStep);
        }
    }
}
