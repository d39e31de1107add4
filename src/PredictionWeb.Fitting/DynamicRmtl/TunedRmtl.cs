using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// The RMTL regression under automatic tuning. Its quasi-likelihood counts a patient at every horizon, so each penalty
/// is multiplied by its terms' dispersion: the sandwich's B over its A. That is far smaller for a change with the
/// horizon than for a main effect, because one patient's horizons move together.
/// </summary>
internal sealed class TunedRmtl
{
    private const int Updates = 30;

    /// <summary>
    /// The dispersion of a main effect is about this share of the number of horizons times the last one.
    /// </summary>
    private const double UsualDispersionShare = 0.3;

    // The dispersion of the varying terms, relative to that of the main effects.
    private const double UsualVaryingDispersion = 0.1;
    private const double LeastVaryingDispersion = 0.05;

    private const double LeastDispersion = 1e-3;

    /// <summary>On a log scale, a weak penalty keeps the intercept finite at horizons before the first event.</summary>
    private const double InterceptLambda = 0.01;

    private readonly RmtlEquation equation;
    private readonly TunedTerm[] terms;
    private readonly RidgeLikelihood likelihood;

    /// <summary>
    /// Multiplies the quasi-likelihood, so that the dispersion of a main effect is near 1 in any unit.
    /// </summary>
    private readonly double scale;

    public TunedRmtl(RmtlEquation equation, Design design)
    {
        this.equation = equation;
        var means = equation.MeanTimeLost();
        var variancePerInformation =
            equation.Link != RmtlLink.Identity
                ? 1
                : means.Select((mean, k) => mean * equation.HorizonWeight(k)).Average();
        scale = 1 / (UsualDispersionShare * means.Length * equation.LastHorizon * variancePerInformation);
        terms = RmtlTerms.Of(equation, design, means);
        likelihood = new(Scaled, terms);
    }

    /// <summary>The penalised objective at the starting penalties, and the point at which the search starts.</summary>
    public (Func<double[], Objective?> Evaluate, double[] Start) FirstObjective()
    {
        var ridges = Ridges(mainDispersion: 1, UsualVaryingDispersion);
        return (point => likelihood.Evaluate(point, ridges), likelihood.Start);
    }

    public RmtlSolution Fit(Parameterisation parameters, CancellationToken cancellation)
    {
        var (evaluate, start) = FirstObjective();
        Newton.Maximise(evaluate, start, cancellation, RidgeLikelihood.RoughTolerance);
        var ridges = likelihood.Choose(RidgesAtLatestPoint(), Updates, cancellation);
        var maximum = likelihood.Maximise(ridges, likelihood.Latest, RidgeLikelihood.FinalTolerance, cancellation);

        var meat = ScoreProducts(maximum.Point);
        foreach (var (term, variance) in RidgeLikelihood.BiasVariance(ridges).Index())
        {
            meat[term][term] += variance;
        }

        var theta = likelihood.Theta(maximum.Point);
        var covariance = likelihood.InTheta(Matrix.Sandwich(maximum.Information.Inverse(), meat));
        var absent = Enumerable.Range(0, theta.Length).Where(index => terms.All(term => term.Direction[index] == 0));
        return new(theta, parameters.Without(absent).Estimates(theta, covariance))
        {
            Tuning = [new("", likelihood.Describe(ridges, maximum.Information))],
        };
    }

    private static double[] Times(double factor, double[] values) => Array.ConvertAll(values, value => factor * value);

    private Objective Scaled(double[] theta)
    {
        var (value, gradient, information) = equation.Evaluate(theta);
        return new(scale * value, Times(scale, gradient), Array.ConvertAll(information, row => Times(scale, row)));
    }

    private double[][] ScoreProducts(double[] point)
    {
        var products = likelihood.InTerms(equation.ScoreProducts(likelihood.Theta(point)));
        return Array.ConvertAll(products, row => Times(scale * scale, row));
    }

    /// <summary>The starting penalties, with the dispersions that the first fit shows.</summary>
    private Ridge[] RidgesAtLatestPoint()
    {
        var information = likelihood.Unpenalised(likelihood.Latest)!.Information;
        var products = ScoreProducts(likelihood.Latest);

        double Dispersion(PenaltyGroup group)
        {
            int[] members = [.. Enumerable.Range(0, terms.Length).Where(term => terms[term].Group == group)];
            var total = members.Sum(term => information[term][term]);
            return total > 0 ? members.Sum(term => products[term][term]) / total : 1;
        }

        var main = Math.Max(Dispersion(PenaltyGroup.Linear), LeastDispersion);
        return Ridges(main, Math.Clamp(Dispersion(PenaltyGroup.Varying), LeastVaryingDispersion * main, main));
    }

    private Ridge[] Ridges(double mainDispersion, double varyingDispersion)
    {
        var interceptShape = Ridge.Of(PenaltyGroup.Baseline, terms).Weights;
        interceptShape[0] = 0;
        var interceptLambda = equation.Link == RmtlLink.Identity ? 0 : InterceptLambda;
        return
        [
            new(interceptShape, interceptLambda) { Dispersion = LeastVaryingDispersion * mainDispersion },
            Ridge.Of(PenaltyGroup.Linear, terms) with
            {
                Dispersion = mainDispersion,
            },
            Ridge.Of(PenaltyGroup.Curved, terms) with
            {
                Dispersion = mainDispersion,
            },
            Ridge.Of(PenaltyGroup.Varying, terms) with
            {
                Dispersion = varyingDispersion,
            },
        ];
    }
}

/// <summary>The solution in standardised coefficients, and its estimates in the user's units.</summary>
internal sealed record RmtlSolution(double[] Theta, Estimates Estimates)
{
    public TunedPart[]? Tuning { get; init; }
}
