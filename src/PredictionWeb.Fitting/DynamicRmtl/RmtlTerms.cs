using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// The terms of a tuned RMTL regression. Each is a design column times a profile, which is a polynomial in the horizon.
/// A main effect is a constant ratio of time lost: its profile is 1, but under the identity link it follows the
/// cohort's mean. The linear columns also get the profiles orthogonal to that one.
/// </summary>
internal static class RmtlTerms
{
    /// <summary>The size of each profile. An effect is expected to bend less than it slopes.</summary>
    private static readonly double[] ProfileScales = [1, 1, 1 / 3.0];

    /// <param name="means">The cohort's mean time lost at each horizon.</param>
    public static TunedTerm[] Of(RmtlEquation equation, Design design, double[] means)
    {
        var profiles = Profiles(equation, means);
        var width = design.Width + 1;

        TunedTerm WithProfile(TunedTerm effect, int order)
        {
            var direction = new double[equation.Size];
            foreach (var (power, coefficient) in profiles[order].Index())
            {
                Vectors.Add(direction.AsSpan(power * width), ProfileScales[order] * coefficient, effect.Direction);
            }

            return effect with
            {
                Group = order == 0 ? effect.Group : PenaltyGroup.Varying,
                Direction = direction,
            };
        }

        var terms = Intercepts(equation, means).ToList();
        foreach (var effect in TunedTerm.MainEffects(design, first: 1, width))
        {
            var orders = effect.Group == PenaltyGroup.Linear ? profiles.Length : 1;
            terms.AddRange(Enumerable.Range(0, orders).Select(order => WithProfile(effect, order)));
        }

        return [.. terms];
    }

    /// <summary>
    /// With log l as a term, the search starts from a time lost that grows with the square of the horizon.
    /// </summary>
    private static IEnumerable<TunedTerm> Intercepts(RmtlEquation equation, double[] means)
    {
        var start = new double[equation.Size];
        if (equation.Link != RmtlLink.Identity)
        {
            var isShare = equation.Link == RmtlLink.Logit;
            var mean = equation.HasLogHorizon ? means[^1] : means.Average();
            start[0] = Math.Log(isShare ? mean / equation.LastHorizon : mean);
            if (equation.HasLogHorizon)
            {
                start[^1] = isShare ? 1 : 2;
            }
        }

        var intercepts = Enumerable.Range(0, equation.Size).Where(equation.IsIntercept);
        return intercepts.Select(index => TunedTerm.Baseline(index, equation.Size, start[index]));
    }

    /// <summary>The coefficients of each profile, with that of the main effects first.</summary>
    private static double[][] Profiles(RmtlEquation equation, double[] means)
    {
        var powers = equation.HorizonPowers();
        if (equation.Link != RmtlLink.Identity)
        {
            // A horizon's information is proportional to its mean, which is 0 before the first event.
            const double LeastShare = 0.01;
            return Orthonormal(powers, Array.ConvertAll(means, mean => mean + LeastShare * means[^1]));
        }

        double[] weights = [.. means.Select((_, horizon) => equation.HorizonWeight(horizon))];
        var polynomials = Orthonormal(powers, weights);
        var total = Vectors.Sum(weights);
        var averages = Matrix.Apply(powers, [.. means.Zip(weights, (mean, weight) => mean * weight / total)]);
        return Matrix.Multiply(OrthogonalRowsFrom(Matrix.Apply(polynomials, averages)), polynomials);
    }

    /// <summary>Polynomials of rising degree that are uncorrelated, with a weighted mean square of 1.</summary>
    private static double[][] Orthonormal(double[][] powers, double[] weights)
    {
        var total = Vectors.Sum(weights);
        var moments = CrossProducts.Of(powers, weights.Length, Array.ConvertAll(weights, weight => weight / total));
        var factor = Cholesky.Factor(moments, out _) ?? throw new NoMaximumException(0);
        return factor.InverseFactor();
    }

    /// <summary>
    /// Orthogonal rows of equal length, of which the first is minus the given one, by a Householder reflection. The
    /// given row must start with a positive value.
    /// </summary>
    private static double[][] OrthogonalRowsFrom(double[] first)
    {
        var length = Math.Sqrt(Vectors.Dot(first, first));
        double[] normal = [first[0] + length, .. first[1..]];
        var rows = Matrix.Zero(first.Length, first.Length);
        foreach (var (k, row) in rows.Index())
        {
            row[k] = length;
            Vectors.Add(row, -normal[k] / normal[0], normal);
        }

        return rows;
    }
}
