using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Tuning;

/// <summary>
/// Maximises ℓ - ½ Σ λ_g ‖β_g‖², with one penalty for each group of terms. A first fit supplies the quadratic
/// approximation from which the penalties are chosen. Then the model is fitted once more.
/// </summary>
/// <param name="scale">Multiplies a stacked likelihood, so that each event counts once; 1 for a true likelihood.</param>
public sealed class PenalisedLikelihood(Func<double[], Objective?> evaluate, TunedTerm[] terms, double scale = 1)
{
    private const int Updates = 30;

    private static readonly PenaltyGroup[] Groups = [PenaltyGroup.Linear, PenaltyGroup.Curved, PenaltyGroup.Varying];

    private readonly RidgeLikelihood likelihood = new(evaluate, terms);

    // Scaling the likelihood down is the same as scaling the penalties up.
    private readonly Ridge[] firstRidges = Array.ConvertAll(Groups, group =>
        Ridge.Of(group, terms) with
        {
            Dispersion = 1 / scale,
        }
    );

    /// <summary>Throws <see cref="NoMaximumException"/> only if the baseline itself has no maximum.</summary>
    public TunedFit Maximise(CancellationToken cancellation)
    {
        Newton.Maximise(Evaluate, likelihood.Start, cancellation, RidgeLikelihood.RoughTolerance);
        var ridges = likelihood.Choose(firstRidges, Updates, cancellation);
        var maximum = likelihood.Maximise(ridges, likelihood.Latest, RidgeLikelihood.FinalTolerance, cancellation);

        var bread = maximum.Information.Inverse();
        var bias = Matrix.Zero(terms.Length, terms.Length);
        foreach (var (term, variance) in RidgeLikelihood.BiasVariance(ridges).Index())
        {
            bias[term][term] = variance;
        }

        return new(
            likelihood.Theta(maximum.Point),
            maximum.Value + RidgeLikelihood.Roughness(ridges, maximum.Point) / 2,
            likelihood.InTheta(bread),
            likelihood.InTheta(Matrix.Sandwich(bread, bias)),
            likelihood.Describe(ridges, maximum.Information)
        );
    }

    /// <summary>The objective at the starting penalties, in the coefficients of the tuned terms.</summary>
    public Objective? Evaluate(double[] point) => likelihood.Evaluate(point, firstRidges);
}
