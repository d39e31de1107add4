using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class PenalisedLikelihoodTests
{
    private static readonly double[] Observed = [3, -1, 2, -2];

    /// <summary>Each value is its own mean plus a standard Normal error.</summary>
    private static Objective NormalMeans(double[] means)
    {
        double[] residuals = [.. Observed.Zip(means, (value, mean) => value - mean)];
        return new(-Vectors.Dot(residuals, residuals) / 2, residuals, Matrix.Identity(means.Length));
    }

    private static TunedTerm[] AllLinear() =>
        [.. Matrix.Identity(Observed.Length).Select(direction => new TunedTerm(PenaltyGroup.Linear, direction))];

    [Fact]
    public void Normal_means_are_shrunk_by_the_empirical_Bayes_factor()
    {
        // The mean square is 4.5, so the means have a variance of 3.5, and each value keeps 3.5 / 4.5 of itself.
        const double kept = 3.5 / 4.5;
        var fit = new PenalisedLikelihood(NormalMeans, AllLinear()).Maximise(default);

        Assert.Equal(1 / 3.5, fit.Penalties[0].Lambda, 1e-9);
        Assert.Equal(4 * kept, fit.Penalties[0].EffectiveTerms, 1e-9);
        Assert.Equal(3 * kept, fit.Theta[0], 1e-9);
        Assert.Equal(kept, fit.Bread[0][0], 1e-9);
    }

    [Fact]
    public void Data_stacked_twice_and_scaled_by_a_half_give_the_same_fit_and_covariance()
    {
        static Objective Twice(double[] means)
        {
            var once = NormalMeans(means);
            static double[] Doubled(double[] values) => Array.ConvertAll(values, value => 2 * value);
            return new(2 * once.Value, Doubled(once.Gradient), Array.ConvertAll(once.Information, Doubled));
        }

        var plain = new PenalisedLikelihood(NormalMeans, AllLinear()).Maximise(default);
        var stacked = new PenalisedLikelihood(Twice, AllLinear(), scale: 0.5).Maximise(default);

        // A score that is counted twice has a variance of 4.
        var sandwich = stacked.Bread[0][0] * 4 * stacked.Bread[0][0] + stacked.FromPenalty[0][0];
        Assert.Equal(plain.Theta[0], stacked.Theta[0], 1e-9);
        Assert.Equal(plain.Bread[0][0], sandwich, 1e-9);
    }

    [Theory]
    [InlineData("hazard", 0)]
    [InlineData("hazard", 4)]
    [InlineData("odds", 4)]
    [InlineData("normal", 4)]
    public void The_penalised_spline_likelihood_has_the_derivatives_that_differences_give(
        string scaleName,
        double latestEntry
    )
    {
        var scale = Enum.Parse<SurvivalScale>(scaleName, ignoreCase: true);
        var cohort = NonlinearPopulation.Sample(new SeededRandom(3), 200, latestEntry);
        var design = Design.ForTuning(cohort, NonlinearPopulation.Covariates, new FitLimits(), []);
        double[] knots = [-2, 1, 2.5];
        TimeVaryingEffect[] varying = [new("age", [-2, 2.5]) { LinearOnly = true }];
        var columns = new SplineDesign(
            cohort,
            Array.ConvertAll(cohort.Time, Math.Log),
            cohort.Events(),
            design,
            knots,
            varying
        );
        var start = columns.ExponentialStart(scale);
        var size = start.Length;
        TunedTerm[] terms =
        [
            .. knots.Select((_, term) => TunedTerm.Baseline(term, size, start[term])),
            .. TunedTerm.MainEffects(design, knots.Length, size),
            new(PenaltyGroup.Varying, TimePowers.Unit(size - 1, size)),
        ];
        var penalised = new PenalisedLikelihood(new SplineLikelihood(columns, scale).Evaluate, terms);

        var point = Derivatives.Near(Array.ConvertAll(terms, term => term.Start), 0.1);
        Derivatives.AssertMatch(penalised.Evaluate, point);
    }
}
