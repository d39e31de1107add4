using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

public class LandmarkTests
{
    [Fact]
    public void Risk_sets_are_those_of_the_six_patients_in_Du_et_al()
    {
        var cohort = new MadeCohort([
            (0.9, 1, 50, 0),
            (1.8, 0, 42, 1),
            (2.9, 1, 30, 0),
            (4.2, 1, 36, 1),
            (6, 0, 20, 0),
            (8, 1, 45, 1),
        ]).Cohort();
        var sets = new RiskSets(cohort, [0, 1, 2, 3], 5);
        Assert.Equal([6, 5, 4, 3], sets.Counts().Select(count => count.Patients));
        Assert.Equal([3, 2, 2, 2], sets.Counts().Select(count => count.Events));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Analytic_derivatives_match_numeric_ones(bool tied)
    {
        var cohort = MadeCohort.Random(2, 700, months: tied).Cohort();
        var design = Design.Of(cohort, ["age", "arm"], new());
        var sets = new RiskSets(cohort, [0.5, 1, 2.5, 4], 3);
        var supermodel = new Supermodel(new(sets, new(sets, ["age", "arm"]), design.Columns, 2), design);
        Derivatives.AssertMatch(supermodel.Evaluate, Derivatives.Near(new double[8], 0.4));
    }

    [Fact]
    public void One_landmark_without_covariates_is_the_Nelson_Aalen_estimate_with_its_robust_variance()
    {
        // Of the 5 who outlive year 1, one dies at 2 and one of the 3 left at 3.
        var made = new MadeCohort([
            (1, 1, 50, 0),
            (2, 1, 51, 1),
            (2.5, 0, 52, 0),
            (3, 2, 53, 1),
            (4, 1, 54, 0),
            (5, 0, 55, 1),
        ]);
        var (calculator, _) = made.Fit("""{"name": "m", "method": "landmark", "window": 2, "landmarks": [1]}""");
        var curve = Predictor.Predict(calculator, MadeCohort.Patient(calculator, 52, 0)).Models["m"].Curves[
            "dynamicSurvival"
        ];
        const double hazard = 1 / 5.0 + 1 / 3.0;
        double[] influence = [4 / 25.0, -1 / 25.0, 2 / 9.0 - 1 / 25.0, -1 / 9.0 - 1 / 25.0, -1 / 9.0 - 1 / 25.0];
        Assert.Equal(Math.Exp(-hazard), curve.Estimate[0], 1e-12);
        Assert.Equal(
            Math.Exp(-hazard * Math.Exp(Curve.Z95 * Math.Sqrt(influence.Sum(term => term * term)) / hazard)),
            curve.Lower![0],
            1e-12
        );
    }

    [Fact]
    public void The_interval_agrees_with_the_jackknife_over_patients()
    {
        const string model =
            """{"name": "m", "method": "landmark", "covariates": ["age", "arm"], "window": 3, "landmarks": [0, 1, 2, 3, 4]}""";
        var made = MadeCohort.Random(11, 400);
        static Curve Predict(MadeCohort cohort)
        {
            var (calculator, _) = cohort.Fit(model);
            return Predictor.Predict(calculator, MadeCohort.Patient(calculator, 75, 1), [2]).Models["m"].Curves[
                "dynamicSurvival"
            ];
        }

        static double LogLog(double survival) => Math.Log(-Math.Log(survival));
        var whole = Predict(made);
        var without = made
            .Rows.Select(
                (_, left) => LogLog(Predict(made with { Rows = [.. made.Rows.Where((_, i) => i != left)] }).Estimate[0])
            )
            .ToList();
        var jackknife = Math.Sqrt(without.Sum(value => Math.Pow(value - without.Average(), 2)));
        Assert.Equal(1, (LogLog(whole.Lower![0]) - LogLog(whole.Estimate[0])) / Curve.Z95 / jackknife, 0.04);
    }

    [Theory]
    [InlineData("[0, 1, 14]", 14, "past the longest follow-up")]
    [InlineData("[0, 3, 6]", 3, "do not overlap")]
    public void Windows_that_the_data_cannot_fill_are_refused(string landmarks, int window, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<RefusalException>(() =>
                    MadeCohort
                        .Random(1, 300)
                        .Fit(
                            $$"""{"name": "m", "method": "landmark", "window": {{window}}, "landmarks": {{landmarks}}}"""
                        )
                )
                .Message
        );
}
