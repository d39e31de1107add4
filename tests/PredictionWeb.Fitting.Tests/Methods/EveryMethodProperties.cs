using System.Text.Json;
using CsCheck;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

public class EveryMethodProperties
{
    private static void ForCohorts(int count, Action<MadeCohort, int, int> check) =>
        Gen.Select(Gen.Int[1, 100_000], Gen.Int[42, 84], Gen.Int[0, 1], Gen.Bool)
            .Sample(
                (seed, age, arm, months) => check(MadeCohort.Random(seed, 500, months), age, arm),
                seed: "0000000000002",
                iter: count,
                threads: 1
            );

    private static Prediction Predict(Calculator calculator, int age, int arm) =>
        Predictor.Predict(calculator, MadeCohort.Patient(calculator, age, arm), surfaces: true);

    private static string Text(Prediction prediction) => JsonSerializer.Serialize(prediction, JsonFormat.Compact);

    [Fact]
    public void Survival_never_rises_incidence_never_falls_and_outcomes_sum_to_one() =>
        ForCohorts(12, (cohort, age, arm) =>
        {
            foreach (var (curves, _) in Predict(cohort.Fit(MadeCohort.AllMethods).Calculator, age, arm).Models.Values)
            {
                foreach (var (name, curve) in curves)
                {
                    Assert.All(curve.Estimate.Index(), point =>
                        Assert.InRange(point.Item, curve.Lower![point.Index], curve.Upper![point.Index])
                    );
                    Assert.All(curve.Lower!, bound => Assert.True(bound >= 0));
                    if (name is "survival" or "dynamicSurvival" || name.StartsWith("cif.", StringComparison.Ordinal))
                    {
                        Assert.All(curve.Upper!, bound => Assert.True(bound <= 1));
                        Assert.Equal(
                            name == "survival" ? curve.Estimate.OrderDescending()
                                : name == "dynamicSurvival" ? curve.Estimate
                                : curve.Estimate.Order(),
                            curve.Estimate
                        );
                    }
                }

                if (curves.TryGetValue("cif.cancer", out var cancer))
                {
                    Assert.All(cancer.Estimate.Zip(curves["cif.other"].Estimate, curves["survival"].Estimate), own =>
                        Assert.Equal(1, own.First + own.Second + own.Third, 1e-12)
                    );
                }
            }
        });

    [Fact]
    public void The_order_of_the_rows_changes_nothing() =>
        ForCohorts(5, (cohort, age, arm) =>
            Assert.Equal(
                Text(Predict(cohort.Fit(MadeCohort.AllMethods).Calculator, age, arm)),
                Text(
                    Predict(
                        (cohort with { Rows = [.. cohort.Rows.OrderBy(row => row.Age).Reverse()] })
                            .Fit(MadeCohort.AllMethods)
                            .Calculator,
                        age,
                        arm
                    )
                )
            )
        );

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
        var (cohort, reports) = (MadeCohort.Random(22, 400), new List<FitProgress>());
        var (calculator, _) = Cores.Using(1, () => cohort.Fit(MadeCohort.AllMethods, new(new(), reports.Add)));
        Assert.Equal(reports.Select(report => report.Fraction).Order(), reports.Select(report => report.Fraction));
        Assert.Equal(1, reports[^1].Fraction);
        foreach (var model in calculator.Models)
        {
            using var stop = new CancellationTokenSource();
            var last = "";
            Assert.Throws<OperationCanceledException>(() =>
                cohort.Fit(
                    MadeCohort.AllMethods,
                    new(
                        new(),
                        report =>
                        {
                            last = report.Step;
                            if (report.Step == $"Fitting {model.Name}")
                            {
                                stop.Cancel();
                            }
                        },
                        stop.Token
                    )
                )
            );
            Assert.Equal($"Fitting {model.Name}", last);
        }
    }
}
