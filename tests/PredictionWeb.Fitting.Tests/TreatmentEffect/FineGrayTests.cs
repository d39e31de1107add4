using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Import;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.TreatmentEffect;

public class FineGrayTests
{
    [Fact]
    public void A_competing_event_stays_in_the_risk_set_with_the_weight_of_staying_uncensored()
    {
        // G falls to 3/4 at year 2, where the event leaves first.
        var sets = new SubdistributionRiskSets([1, 2, 2, 3, 4, 5], [2, 1, 0, 1, 2, 1], 1, 4.5);
        Assert.Equal([100_000 + 11_111, 0.75 * 100_000 + 111], sets.OverPatients([100_000, 10_000, 1000, 100, 10, 1]));
        Assert.Equal([1 + 7.5, 1, 1, 11, 11, 11], sets.OverTimes([1, 10]));
    }

    /// <summary>Expected values are from finegray and coxph in R's survival package, whose variance takes the censoring weights as known.</summary>
    [Fact]
    public void The_sample_study_agrees_with_a_weighted_Cox_model_on_expanded_rows()
    {
        using var file = File.OpenRead(Repository.PathOf("samples/rotterdam.csv"));
        var recipe = Recipe.Read(File.ReadAllBytes(Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json")));
        var ratios = EffectStudy.Run(Table.Read(file, null, ImportLimits.Default), recipe, FitContext.Default).FineGray;
        foreach (
            var (found, estimate, se, proportionality) in new[]
            {
                (ratios.UpTo[1].Adjusted!, -0.33982128, 0.115361, 0.018287),
                (ratios.Adjusted!, -0.31233214, 0.098619, 0.324028),
            }
        )
        {
            Assert.Equal(estimate, found.Estimate, 1e-7);
            Assert.Equal(se, found.Se, 1e-4);
            Assert.Equal(proportionality, found.ProportionalityP!.Value, 1e-4);
        }

        // That of cmprsk::crr, which allows for the estimated weights.
        Assert.Equal(0.09855959, ratios.Adjusted!.Se, 1e-6);
    }

    [Fact]
    public void An_effect_that_wears_off_fails_the_test_of_proportionality()
    {
        var report = TreatedCohort
            .Random(10, 3000)
            .Changed(row => row is { Drug: 1, Cause: 1, Years: < 2 } && row.Age % 4 > 0 ? row with { Cause = 2 } : row)
            .Study();
        Assert.InRange(report.FineGray.Adjusted!.ProportionalityP!.Value, 0, 1e-6);
        Assert.Contains(report.Notices, notice => notice.Code == Notice.NotProportional);
    }
}
