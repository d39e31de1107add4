using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.Tests.Methods;

public class TwoTimeScalesTests
{
    private static readonly SurfaceAxes Axes = new(new(40, 90, 5, 2), new(0, 12, 1, 2), 0.5, null);

    [Fact]
    public void Bins_are_closed_below_in_age_and_above_in_time()
    {
        var cohort = new MadeCohort([(2, 1, 44, 0), (2.5, 1, 45, 1), (13, 1, 45, 0)]).Cohort();
        var bins = new BinnedCohort(cohort, cohort["age"], Axes);
        var exposure = bins.Exposure([1, 1, 1]);
        var events = bins.Events(1, [1, 1, 1]);
        Assert.Equal([1, 1, 0], exposure[0][..3]);
        Assert.Equal([2, 2, 1.5, 1], exposure[1][..4]);
        Assert.Equal((1, 1, 2), (events[0][1], events[1][2], events.Sum(row => row.Sum())));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Analytic_derivatives_match_numeric_ones(bool openGroup)
    {
        var made = MadeCohort.Random(3, 500).Cohort();
        var axes = Axes with { OpenFrom = openGroup ? 75 : null };
        var everyone = Vectors.Filled(made.Count, 1);
        var age = new Variable(
            made["age"].Covariate,
            made["age"].Values,
            openGroup ? Array.ConvertAll(made["age"].Values, years => years >= 75) : null
        );
        var bins = new BinnedCohort(made, age, axes);
        var basis = new TensorBasis(axes.Age, axes.Time);
        var likelihood = new SurfaceLikelihood(
            bins,
            basis,
            Design.Of(made, ["arm", "age"], new()).Columns,
            everyone,
            1,
            Ungrouping.Of(bins.Exposure(everyone), null, axes, basis, null, default),
            Ungrouping.Of(bins.Events(1, everyone), null, axes, basis, null, default)
        );
        Assert.Equal(bins.Exposure(everyone).Sum(row => row.Sum()), likelihood.Exposure.Sum(row => row.Sum()), 1e-8);
        Assert.Equal(bins.Had(1).Count(had => had), likelihood.Events.Sum(row => row.Sum()), 1e-8);
        Derivatives.AssertMatch(likelihood.Evaluate, Derivatives.Near(likelihood.Start(), 0.5));
    }

    [Fact]
    public void Bootstrap_intervals_are_about_as_wide_as_the_delta_methods()
    {
        var made = MadeCohort.Random(12, 1500);
        double Width(int draws)
        {
            var (calculator, _) = made.Fit(
                $$$"""
                {"name": "m", "method": "twoTimeScales", "covariates": ["arm"], "log10Rho": [3, 3], "bootstrap": {{{draws}}}, "ageAxis": {"segments": 3}, "timeAxis": {"segments": 3}}
                """
            );
            var curve = Predictor.Predict(calculator, MadeCohort.Patient(calculator, 65, 1), [5]).Models["m"].Curves[
                "cif.cancer"
            ];
            return curve.Upper![0] - curve.Lower![0];
        }

        Assert.Equal(1, Width(300) / Width(0), 0.15);
    }

    [Fact]
    public void The_ratio_of_two_strata_recovers_the_true_hazard_ratio()
    {
        var (calculator, report) = MadeCohort
            .Random(13, 12_000)
            .Fit("""{"name": "m", "method": "twoTimeScales", "strata": ["arm"], "criterion": "bic"}""");
        var ratio = calculator.Models[0].HazardMaps(calculator).First(map => map.IsRatio).Surface;
        Assert.Equal(Math.Exp(-0.5), ratio.Estimate[20][Array.IndexOf(ratio.Times, 5)], 0.07);
        Assert.Equal(
            ["arm=0/cancer", "arm=0/other", "arm=1/cancer", "arm=1/other"],
            report.Models["m"].Smoothing!.Keys
        );
    }

    [Fact]
    public void AIC_smooths_no_more_than_BIC_and_each_is_the_least_by_its_own_measure()
    {
        var made = MadeCohort.Random(14, 4000);
        var aic = Smoothing("aic");
        var bic = Smoothing("bic");
        Recipes.Smoothing Smoothing(string criterion) =>
            made.Fit($$"""{"name": "m", "method": "twoTimeScales", "criterion": "{{criterion}}"}""")
                .Report.Models["m"]
                .Smoothing!["cancer"];
        Assert.True(aic.Aic < bic.Aic && bic.Bic < aic.Bic && aic.EffectiveDimension > bic.EffectiveDimension);
    }

    [Theory]
    [InlineData("""{"from": 50}""", "holds only 50")]
    [InlineData("""{"from": 40, "to": 91, "step": 2}""", "whole steps")]
    [InlineData("""{"step": 0.001}""", "MaxBins")]
    public void An_age_axis_that_cannot_hold_the_cohort_is_refused(string axis, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<RefusalException>(() =>
                    MadeCohort
                        .Random(1, 300)
                        .Fit($$"""{"name": "m", "method": "twoTimeScales", "ageAxis": {{axis}} }""")
                )
                .Message
        );
}
