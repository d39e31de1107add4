using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Tuning;

/// <summary>A penalised maximum, in the method's standardised coefficients.</summary>
/// <param name="LogLikelihood">Without the penalty, and not scaled.</param>
/// <param name="Bread">
/// The inverse of the penalised information. For a true likelihood this is the covariance. For a stacked one the
/// covariance is Bread × (the products of the patients' scores) × Bread + <paramref name="FromPenalty"/>.
/// </param>
/// <param name="FromPenalty">V Λ V, the part of the covariance that allows for the bias of shrinking.</param>
public sealed record TunedFit(
    double[] Theta,
    double LogLikelihood,
    double[][] Bread,
    double[][] FromPenalty,
    GroupPenalty[] Penalties
);

/// <summary>
/// Maximises ℓ - ½ Σ λ_g ‖β_g‖². Each group's λ maximises the marginal likelihood of the quadratic approximation at a
/// first fit, by MacKay's fixed-point update. Then the model is fitted once more.
/// </summary>
/// <param name="scale">Multiplies a stacked likelihood, so that each event counts once; 1 for a true likelihood.</param>
public sealed class PenalisedLikelihood(Func<double[], Objective?> evaluate, TunedTerm[] terms, double scale = 1)
{
    private const int Updates = 30;
    private const double LeastLambda = 0.1;
    private const double MostLambda = 1e4;

    /// <summary>The first fit only supplies a quadratic approximation, so its Newton decrement may be this large.</summary>
    private const double RoughTolerance = 1e-2;

    private const double FinalTolerance = 1e-8;

    private readonly double[][] directions = Array.ConvertAll(terms, term => term.Direction);
    private readonly double[][] toTheta = Matrix.Transpose(
        Array.ConvertAll(terms, term => term.Direction),
        terms[0].Direction.Length
    );

    private readonly int[][] groups =
    [
        .. Enumerable
            .Range(0, terms.Length)
            .Where(term => terms[term].Group != PenaltyGroup.Baseline)
            .GroupBy(term => terms[term].Group)
            .Select(group => group.ToArray()),
    ];

    /// <summary>The last evaluation, which the next search starts from.</summary>
    private (double[] Point, Objective Objective)? last;

    /// <summary>Throws <see cref="NoMaximumException"/> only if the baseline itself has no maximum.</summary>
    public TunedFit Maximise(CancellationToken cancellation)
    {
        var lambdas = Array.ConvertAll(terms, term => FirstLambda(term.Group));
        Search(Array.ConvertAll(terms, term => term.Start), lambdas, RoughTolerance, cancellation);
        var (point, first) = last!.Value;
        lambdas = ChooseLambdas(point, first, lambdas);

        var maximum = Search(point, lambdas, FinalTolerance, cancellation);
        var covariance = maximum.Information.Inverse();
        var fromPenalty = Matrix.Sandwich(covariance, WithDiagonal(Matrix.Zero(terms.Length, terms.Length), lambdas));
        var bread = Matrix.Sandwich(toTheta, covariance);
        return new(
            Matrix.Apply(toTheta, maximum.Point),
            (maximum.Value + Penalty(maximum.Point, lambdas)) / scale,
            Array.ConvertAll(bread, row => Scaled(row, scale)),
            Matrix.Sandwich(toTheta, fromPenalty),
            Array.ConvertAll(groups, group => Describe(group, lambdas, covariance))
        );
    }

    /// <summary>The penalised objective, in the coefficients of the tuned terms.</summary>
    public Objective? Evaluate(double[] point, double[] lambdas)
    {
        if (Unpenalised(point) is not { } plain)
        {
            return null;
        }

        double[] gradient = [.. plain.Gradient.Select((slope, term) => slope - lambdas[term] * point[term])];
        return plain.With(plain.Value - Penalty(point, lambdas), gradient, information =>
            WithDiagonal(information, lambdas)
        );
    }

    private static double FirstLambda(PenaltyGroup group) =>
        group switch
        {
            PenaltyGroup.Baseline => 0,
            PenaltyGroup.Linear => 4,
            _ => 100,
        };

    private Maximum Search(double[] start, double[] lambdas, double tolerance, CancellationToken cancellation) =>
        Newton.Maximise(point => Evaluate(point, lambdas), start, cancellation, tolerance);

    private Objective? Unpenalised(double[] point)
    {
        if (last is var (lastPoint, lastObjective) && lastPoint.AsSpan().SequenceEqual(point))
        {
            return lastObjective;
        }

        if (evaluate(Matrix.Apply(toTheta, point)) is not { } inTheta)
        {
            return null;
        }

        var objective = inTheta.With(
            scale * inTheta.Value,
            Scaled(Matrix.Apply(directions, inTheta.Gradient), scale),
            information => Array.ConvertAll(Matrix.Sandwich(directions, information), row => Scaled(row, scale))
        );
        last = (point, objective);
        return objective;
    }

    /// <summary>Repeats V = (I + Λ)⁻¹, β = V u and λ_g = (effective terms of g) / ‖β_g‖².</summary>
    private double[] ChooseLambdas(double[] point, Objective first, double[] start)
    {
        var lambdas = (double[])start.Clone();
        var usable = start;
        var target = Matrix.Apply(first.Information, point);
        Vectors.Add(target, 1, first.Gradient);
        for (var update = 0; update < Updates; update++)
        {
            if (Cholesky.Factor(WithDiagonal(first.Information, lambdas), out _) is not { } factor)
            {
                // With delayed entry, a weaker penalty may leave a likelihood that is not concave.
                return usable;
            }

            usable = (double[])lambdas.Clone();
            var covariance = factor.Inverse();
            var beta = factor.Solve(target);
            foreach (var group in groups)
            {
                var effective = EffectiveTerms(group, lambdas, covariance);
                var squares = group.Sum(term => beta[term] * beta[term]);
                var lambda = squares > 0 ? Math.Clamp(effective / squares, LeastLambda, MostLambda) : lambdas[group[0]];
                foreach (var term in group)
                {
                    lambdas[term] = lambda;
                }
            }
        }

        return lambdas;
    }

    private GroupPenalty Describe(int[] group, double[] lambdas, double[][] covariance) =>
        new(
            terms[group[0]].Group,
            lambdas[group[0]],
            group.Count(term => !terms[term].IsCombination),
            Math.Max(EffectiveTerms(group, lambdas, covariance), 0)
        );

    private static double EffectiveTerms(int[] group, double[] lambdas, double[][] covariance) =>
        group.Sum(term => 1 - lambdas[term] * covariance[term][term]);

    private static double Penalty(double[] point, double[] lambdas) =>
        point.Zip(lambdas, (beta, lambda) => lambda * beta * beta).Sum() / 2;

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => value * factor);

    private static double[][] WithDiagonal(double[][] matrix, double[] added)
    {
        var sum = Array.ConvertAll(matrix, row => (double[])row.Clone());
        for (var term = 0; term < added.Length; term++)
        {
            sum[term][term] += added[term];
        }

        return sum;
    }
}
