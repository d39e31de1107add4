using CsCheck;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Methods;

public class TunedLandmarkTests
{
    private static readonly LandmarkOptions Options = FollowedCohort.Options with { IsTuned = true };
    private static readonly FollowedCohort Usual = FollowedCohort.Random(8, 600, missing: 0.1);

    [Fact]
    public void Curved_columns_do_not_vary_and_nothing_is_selected()
    {
        var model = Usual.Fit(Options with { Selection = Selection.Backward }).Model;
        var terms = model.CoefficientTable().Select(row => row.Key).ToList();
        Assert.Contains("age[2]", terms);
        Assert.Contains("age:s^2", terms);
        Assert.DoesNotContain("age[2]:s", terms);
        Assert.Empty(model.DroppedTerms);
        Assert.Equal(["age", "marker", "relapse=yes"], model.Effects().Select(effect => effect.Term));
        Assert.Equal(
            [(PenaltyGroup.Linear, 3), (PenaltyGroup.Curved, 4), (PenaltyGroup.Varying, 6)],
            Assert.Single(model.Tuning!).Penalties.Select(penalty => (penalty.Group, penalty.Terms))
        );
    }

    [Fact]
    public void The_baseline_does_not_show_when_anybody_died()
    {
        FollowedCohort EarlierBy(double years) => Usual.With(patient => patient with { Exit = patient.Exit - years });
        var baseline = EarlierBy(0.01).Fit(Options).Model.Baseline!;
        var other = EarlierBy(0.2).Fit(Options).Model.Baseline!;
        Assert.Equal(baseline.Times, other.Times);
        Assert.Equal(baseline.Cumulative, other.Cumulative, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal((baseline.At(1) + baseline.At(1.25)) / 2, baseline.At(1.125), 1e-12);
    }

    [Fact]
    public void A_cause_without_events_gets_a_small_uncertain_risk()
    {
        var cohort = Usual.With(patient => patient with { Cause = patient.Cause == 2 ? 0 : patient.Cause });
        var fit = cohort.Fit(Options with { ByCause = true });
        var other = fit.Predict(relapse: 0, 2)["dynamicCif.other"];
        Assert.InRange(other.Estimate[0], 1e-4, 2e-3);
        Assert.InRange(other.Upper![0], 5e-3, 0.05);
        Assert.Contains(fit.Notices, notice => notice.Message.Contains("no events of 'other'"));
    }

    [Fact]
    public void Short_follow_up_falls_back_to_the_landmark_0()
    {
        var brief = new FollowedCohort([.. Usual.Patients.Where(patient => patient.Exit <= 3)]);
        var fit = brief.Fit(Options with { Landmarks = null });
        Assert.Equal(new Interval(0, 0), fit.Model.Range);
        Assert.Contains(fit.Notices, notice => notice.Message.Contains("only at time 0"));
    }

    [Fact]
    public void Tiny_cohorts_are_not_refused() =>
        Seeded.ForAll(Gen.Select(Gen.Int[1, 9999], Gen.Int[8, 40], Gen.Bool), seed: 14, cases: 50, sample =>
        {
            var (seed, patients, byCause) = sample;
            var cohort = FollowedCohort
                .Random(seed, patients, missing: 0.1)
                .With(patient => patient with { Entry = 0 });
            var fit = cohort.Fit(Options with { Landmarks = null, ByCause = byCause });
            var survival = fit.Predict(relapse: 0, fit.Model.DefaultTimes())["dynamicSurvival"];
            Assert.All(survival.Lower!.Zip(survival.Upper!), limits => Assert.True(limits.First < limits.Second));
        });
}
