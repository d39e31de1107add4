using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class TunedSplineTests
{
    [Fact]
    public void Intervals_cover_a_nonlinear_truth_with_gaps_and_with_delayed_entry()
    {
        var rows = Simulator.Run(SplineScenarios.All(), repeats: 40, seed: 1, FitContext.Default).Rows;
        var scenarios = rows.GroupBy(row => row.Scenario).ToList();

        Assert.Equal(3, scenarios.Count);
        Assert.All(scenarios, scenario => Assert.InRange(scenario.Average(row => row.Coverage), 0.9, 0.99));
    }

    [Fact]
    public void The_fitted_shape_of_a_number_holds_the_true_one_within_its_band()
    {
        var calculator = GappedCohort.Random(8, 3000, missing: 0).Fit().Calculator;
        var cancer = calculator.Models[0].MainEffects(calculator).First();
        var shape = cancer.Shape(calculator.Covariate("marker"), new(1, 16), reference: 1);
        var stages = cancer.Groups(calculator.Covariate("stage"));

        // The hazard of cancer grows with the root of the marker, and by exp(0.4) with each stage.
        Assert.Equal(1, shape.Estimate[0]);
        Assert.InRange(4, shape.Lower![^1], shape.Upper![^1]);
        Assert.Equal(1, stages.Estimate[0]);
        Assert.InRange(Math.Exp(0.8), stages.Lower![2], stages.Upper![2]);
    }

    [Fact]
    public void The_calculator_records_the_penalties_of_each_cause()
    {
        var tuning = GappedCohort.Random(9, 400).Fit().Calculator.Models[0].Tuning!;

        Assert.Equal(["cancer", "other"], tuning.Select(part => part.Name));
        Assert.Equal(
            [(PenaltyGroup.Linear, 5), (PenaltyGroup.Curved, 4), (PenaltyGroup.Varying, 5)],
            tuning[0].Penalties.Select(penalty => (penalty.Group, penalty.Terms))
        );
    }

    [Fact]
    public void A_tuned_model_is_held_at_or_below_the_model_that_it_may_not_exceed()
    {
        // A model without covariates is too hopeful for this patient, and would lie far above the other.
        const string crude = """, {"name": "crude", "method": "roystonParmar", "atMost": "spline"}""";
        var calculator = GappedCohort.Random(10, 500).Fit(GappedCohort.Spline + crude).Calculator;
        var prediction = Predictor.Predict(calculator, GappedCohort.Patient(calculator, 88, 20, 2), [1, 5]);
        var held = prediction.Models["crude"].Curves["survival"];

        Assert.Equal(prediction.Models["spline"].Curves["survival"].Estimate, held.Estimate);
        Assert.InRange(held.Estimate[1], held.Lower![1], held.Upper![1]);
        Assert.DoesNotContain(prediction.Notices, notice => notice.Code == Notice.Inconsistent);
    }
}
