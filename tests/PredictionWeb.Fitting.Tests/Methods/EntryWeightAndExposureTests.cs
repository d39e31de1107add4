using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Methods;

/// <summary>Delayed entry in the RMTL regression and in the surfaces.</summary>
public class EntryWeightAndExposureTests
{
    private static readonly Outcome Death = new([new("death", "death")], "alive");
    private static readonly Covariate Age = new() { Name = "age", Type = CovariateType.Number };
    private static readonly DynamicRmtlOptions TimeLost = new()
    {
        Name = "m",
        Cause = "death",
        Horizons = [2, 4, 6],
    };
    private static readonly TwoTimeScalesOptions Surfaces = new() { Name = "m", IsTuned = true };

    private static Cohort Of(params (double Entry, double Exit, int Cause)[] patients) =>
        Cohort.Create(
            Array.ConvertAll(patients, patient => patient.Exit),
            Array.ConvertAll(patients, patient => patient.Cause),
            Death,
            [new(Age, [.. patients.Select((_, i) => 50.0 + i % 2)])],
            entry: Array.ConvertAll(patients, patient => patient.Entry)
        );

    [Fact]
    public void The_weights_are_those_worked_by_hand()
    {
        // S is 2/3 after year 1, and 4/9 after year 3. Three patients are under observation at 1 and 3, and two at 4.
        var cohort = Of((0, 1, 1), (0, 2, 0), (0, 3, 1), (1, 5, 1), (2, 6, 0), (4, 7, 0));
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, [], new()));
        var written = new double[cohort.Count];

        weights.Write(weights.At(4), 0, written);

        Assert.Equal([2, 0, 4 / 3.0, 4 / 3.0, 4 / 3.0, 0], written, (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Fact]
    public void Exposure_starts_at_entry()
    {
        var cohort = Of((0.5, 2, 1), (2, 2.75, 0), (1.25, 1.5, 1), (4.5, 6, 1));
        var bins = new BinnedCohort(cohort, cohort["age"], new(new(50, 60, 5, 1), new(0, 4, 1, 1), 0, null));

        Assert.Equal([0.5, 1.25, 0.75, 0], bins.Exposure([1, 1, 1, 1])[0]);

        var saturated = bins.ByPattern(1, []);
        Assert.Equal(3, saturated.Cells);
        Assert.Equal(SaturatedModel.OfCell(2, 1.25), saturated.LogLikelihood, 1e-12);
    }

    [Fact]
    public void A_time_at_which_nobody_is_under_observation_is_refused_by_name()
    {
        var early = Enumerable.Range(1, 12).Select(i => (0.0, i / 4.0, i % 2));
        var late = Enumerable.Range(1, 12).Select(i => (4.0, 4.0 + i, i % 2));
        var cohort = Of([.. early, .. late]);

        foreach (var options in new ModelOptions[] { TimeLost, Surfaces })
        {
            var refusal = Assert.Throws<RefusalException>(() => options.Fit(cohort, FitContext.Default));
            Assert.StartsWith("Nobody is under observation from 3 to 4 years", refusal.Message);
        }
    }

    [Fact]
    public void Recalibrating_surfaces_on_their_own_cohort_with_delayed_entry_changes_little()
    {
        var cohort = NonlinearPopulation.Sample(new SeededRandom(3), 600, latestEntry: 6);
        var fit = (Surfaces with { Covariates = ["marker", "stage"] }).Fit(cohort, FitContext.Default);
        double Survival(Model model) => model.Evaluate(cohort.PatientAt(0), [5], false, [])[0].Values[0];

        var after = SurfaceRecalibration.Recalibrate(fit.Model, fit.Completed, cohort, [], FitContext.Default)!;

        Assert.Equal(Survival(fit.Model), Survival(after.Model), 0.002);
    }
}
