using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Tuning;

/// <summary>
/// A likelihood under ridge penalties, which may overlap or differ in dispersion. Each λ maximises the marginal
/// likelihood of a quadratic approximation, by the Fellner-Schall update (Wood and Fasiolo, Biometrics 2017;73:1071).
/// Points and matrices are in the coefficients of the tuned terms, unless they are said to be in θ.
/// </summary>
public sealed class RidgeLikelihood(Func<double[], Objective?> evaluate, TunedTerm[] terms)
{
    /// <summary>The Newton decrement of a fit that only supplies a quadratic approximation.</summary>
    public const double RoughTolerance = 1e-2;

    public const double FinalTolerance = 1e-8;

    private readonly double[][] directions = Array.ConvertAll(terms, term => term.Direction);

    /// <summary>The last evaluation, which the next search starts from.</summary>
    private (double[] Point, Objective Objective)? last;

    public double[] Start => Array.ConvertAll(terms, term => term.Start);

    /// <summary>The last point that was evaluated. It lies within the tolerance of the last maximum.</summary>
    public double[] Latest => last?.Point ?? Start;

    /// <summary>The diagonal of the sum of the penalties.</summary>
    public static double[] Total(Ridge[] ridges) => Sum(ridges, ridge => ridge.Dispersion * ridge.Lambda);

    /// <summary>What the bias of shrinking adds to the diagonal of a sandwich's meat.</summary>
    public static double[] BiasVariance(Ridge[] ridges) =>
        Sum(ridges, ridge => ridge.Dispersion * ridge.Dispersion * ridge.Lambda);

    /// <summary>β'Pβ, which is twice the penalty.</summary>
    public static double Roughness(Ridge[] ridges, double[] point) => Vectors.Dot(Total(ridges), Squares(point));

    /// <summary>For each term, the share of its information that comes from the data.</summary>
    public static double[] EffectiveShares(Ridge[] ridges, Cholesky information)
    {
        var variances = new double[ridges[0].Weights.Length];
        foreach (var row in information.InverseFactor())
        {
            Vectors.Multiply(row, row, row);
            Vectors.Add(variances, 1, row);
        }

        return [.. Total(ridges).Zip(variances, (penalty, variance) => Math.Max(1 - penalty * variance, 0))];
    }

    /// <summary>What was chosen for each group of effects that has terms.</summary>
    public GroupPenalty[] Describe(Ridge[] ridges, Cholesky information)
    {
        var shares = EffectiveShares(ridges, information);
        var total = Total(ridges);
        var penalties = new List<GroupPenalty>();
        foreach (var ridge in ridges.Where(ridge => ridge.Group != PenaltyGroup.Baseline))
        {
            var count = terms.Where((term, k) => ridge.Weights[k] > 0 && !term.IsCombination).Count();
            if (count > 0)
            {
                penalties.Add(new(ridge.Group, ridge.Lambda, count, EffectiveTerms(ridge, total, shares)));
            }
        }

        return [.. penalties];
    }

    public double[] Theta(double[] point)
    {
        var theta = new double[directions[0].Length];
        Vectors.Combine(directions, 0, point, theta);
        return theta;
    }

    /// <summary>An information matrix, or a product of scores, from θ to the tuned terms.</summary>
    public double[][] InTerms(double[][] information) => Matrix.Sandwich(directions, information);

    /// <summary>A covariance from the tuned terms to θ.</summary>
    public double[][] InTheta(double[][] covariance) =>
        Matrix.Sandwich(Matrix.Transpose(directions, directions[0].Length), covariance);

    public Maximum Maximise(Ridge[] ridges, double[] start, double tolerance, CancellationToken cancellation) =>
        Newton.Maximise(point => Evaluate(point, ridges), start, cancellation, tolerance);

    public Objective? Evaluate(double[] point, Ridge[] ridges)
    {
        if (Unpenalised(point) is not { } plain)
        {
            return null;
        }

        var total = Total(ridges);
        double[] gradient = [.. plain.Gradient.Select((slope, term) => slope - total[term] * point[term])];
        var value = plain.Value - Roughness(ridges, point) / 2;
        return plain.With(value, gradient, information => Penalised(information, total));
    }

    public Objective? Unpenalised(double[] point)
    {
        if (last is { } earlier && earlier.Point.AsSpan().SequenceEqual(point))
        {
            return earlier.Objective;
        }

        if (evaluate(Theta(point)) is not { } inTheta)
        {
            return null;
        }

        var objective = inTheta.With(inTheta.Value, Matrix.Apply(directions, inTheta.Gradient), InTerms);
        last = (point, objective);
        return objective;
    }

    /// <summary>
    /// Repeats V = (I + P)⁻¹, β = V u and λ = (the penalty's effective terms) / Σ w β², on the quadratic approximation
    /// at the latest point.
    /// </summary>
    public Ridge[] Choose(Ridge[] ridges, int updates, CancellationToken cancellation)
    {
        var approximation = Unpenalised(Latest)!;
        var target = Matrix.Apply(approximation.Information, Latest);
        Vectors.Add(target, 1, approximation.Gradient);
        var usable = ridges;
        for (var update = 0; update < updates; update++)
        {
            cancellation.ThrowIfCancellationRequested();
            var total = Total(ridges);
            if (Cholesky.Factor(Penalised(approximation.Information, total), out _) is not { } factor)
            {
                // With delayed entry, a weaker penalty may leave a likelihood that is not concave.
                return usable;
            }

            usable = ridges;
            var shares = EffectiveShares(ridges, factor);
            var squares = Squares(factor.Solve(target));
            ridges = Array.ConvertAll(ridges, ridge => Updated(ridge, EffectiveTerms(ridge, total, shares), squares));
        }

        return ridges;
    }

    /// <summary>I + P, for the diagonal <paramref name="total"/> of P.</summary>
    private static double[][] Penalised(double[][] unpenalised, double[] total)
    {
        var information = Matrix.Zero(total.Length, total.Length);
        foreach (var (term, penalty) in total.Index())
        {
            unpenalised[term].CopyTo(information[term], 0);
            information[term][term] += penalty;
        }

        return information;
    }

    private static Ridge Updated(Ridge ridge, double effectiveTerms, double[] squares)
    {
        var size = Vectors.Dot(ridge.Weights, squares);
        if (ridge.Limits is null || size == 0)
        {
            return ridge;
        }

        return ridge with
        {
            Lambda = Math.Clamp(effectiveTerms / size, ridge.Limits.From, ridge.Limits.To),
        };
    }

    /// <summary>Each term counts for a penalty by that penalty's part of all that weigh on it.</summary>
    private static double EffectiveTerms(Ridge ridge, double[] total, double[] shares)
    {
        var sum = 0.0;
        foreach (var (term, weight) in ridge.Weights.Index())
        {
            sum += weight > 0 ? shares[term] * weight / total[term] : 0;
        }

        return ridge.Dispersion * ridge.Lambda * sum;
    }

    private static double[] Sum(Ridge[] ridges, Func<Ridge, double> factor)
    {
        var sum = new double[ridges[0].Weights.Length];
        foreach (var ridge in ridges)
        {
            Vectors.Add(sum, factor(ridge), ridge.Weights);
        }

        return sum;
    }

    private static double[] Squares(double[] values) => Array.ConvertAll(values, value => value * value);
}
