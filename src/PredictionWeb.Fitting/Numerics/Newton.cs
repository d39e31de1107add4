namespace PredictionWeb.Fitting.Numerics;

/// <summary>A function to maximise, at one point: its value, gradient, and minus its second derivatives.</summary>
public sealed record Objective(double Value, double[] Gradient, double[][] Information)
{
    /// <summary>
    /// For a function that is not concave everywhere: the information of its concave part, which gives the step where
    /// <see cref="Information"/> is not positive definite.
    /// </summary>
    public double[][]? ConcavePart { get; init; }

    /// <summary>The same function of only the given coefficients, with the others held fixed.</summary>
    public Objective Select(int[] coefficients) =>
        With(Value, Vectors.Select(Gradient, coefficients), information => Matrix.Select(information, coefficients));

    /// <summary>An objective whose information is this one's after a change.</summary>
    public Objective With(double value, double[] gradient, Func<double[][], double[][]> change) =>
        new(value, gradient, change(Information)) { ConcavePart = ConcavePart is null ? null : change(ConcavePart) };
}

/// <summary><c>Information</c> is the factor of the information matrix at the maximum.</summary>
public sealed record Maximum(double[] Point, double Value, Cholesky Information);

/// <summary>Newton's method with step halving, for concave functions of standardised coefficients.</summary>
internal static class Newton
{
    private const int MostIterations = 200;
    private const int MostHalvings = 40;

    /// <summary>Progress has stalled when the decrement keeps more than this share of its previous value.</summary>
    private const double StalledRatio = 0.2;

    /// <summary>No point counts as the maximum while a coefficient still moves by more than this.</summary>
    private const double LongStep = 0.01;

    /// <summary>A decrement that stalls below this is rounding error.</summary>
    private const double RoundingDecrement = 1e-9;

    /// <summary>Below this decrement the function is flat, so that long steps indicate divergence.</summary>
    private const double FlatDecrement = 1e-6;

    private const int MostDivergingSteps = 2;

    /// <summary>A step may lower the function by this relative amount, which is rounding error.</summary>
    private const double AllowedFall = 1e-11;

    /// <summary>
    /// Stops when the Newton decrement g'I⁻¹g is below <paramref name="tolerance"/>; the point is then within its
    /// square root, in standard errors, of the maximum. <paramref name="evaluate"/> returns null where the function
    /// is undefined.
    /// </summary>
    public static Maximum Maximise(
        Func<double[], Objective?> evaluate,
        double[] start,
        CancellationToken cancellation,
        double tolerance = 1e-13
    )
    {
        var point = start;
        var objective = evaluate(point) ?? throw new NoMaximumException(0);
        var previousDecrement = double.PositiveInfinity;
        var divergingSteps = 0;
        double[]? step = null;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var exact = Cholesky.Factor(objective.Information, out var dependent);
            var factor = exact ?? FactorOfConcavePart(objective) ?? throw new NoMaximumException(dependent, step);
            step = factor.Solve(objective.Gradient);
            var decrement = Vectors.Dot(step, objective.Gradient);
            var fastest = Vectors.IndexOfLargest(step);

            var hasStalled = decrement > StalledRatio * previousDecrement;
            var isLongStep = step.Length > 0 && Math.Abs(step[fastest]) > LongStep;
            var isNegligible = decrement < tolerance || (hasStalled && decrement < RoundingDecrement);
            if (isNegligible && !isLongStep)
            {
                // A level point at which the function is not concave is no maximum.
                var information = exact ?? throw new NoMaximumException(dependent, step);
                return new(Moved(point, step, 1), objective.Value + decrement / 2, information);
            }

            // With separation the likelihood levels off while a coefficient keeps taking steps of the same size.
            var isDiverging = isLongStep && hasStalled && decrement < FlatDecrement;
            divergingSteps = isDiverging ? divergingSteps + 1 : 0;
            if (divergingSteps > MostDivergingSteps)
            {
                throw new NoMaximumException(fastest, step);
            }

            (point, objective) = StepWithHalving(evaluate, point, objective.Value, step, cancellation)
                ?? throw new NoMaximumException(fastest, step);
            previousDecrement = decrement;
        }

        throw new NoMaximumException(Vectors.IndexOfLargest(point), step);
    }

    private static Cholesky? FactorOfConcavePart(Objective objective) =>
        objective.ConcavePart is null ? null : Cholesky.Factor(objective.ConcavePart, out _);

    private static (double[] Point, Objective Objective)? StepWithHalving(
        Func<double[], Objective?> evaluate,
        double[] point,
        double value,
        double[] step,
        CancellationToken cancellation
    )
    {
        var lowestAccepted = value - AllowedFall * (1 + Math.Abs(value));
        for (var halving = 0; halving < MostHalvings; halving++)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = Moved(point, step, Math.ScaleB(1, -halving));
            var objective = evaluate(next);
            if (objective is not null && double.IsFinite(objective.Value) && objective.Value >= lowestAccepted)
            {
                return (next, objective);
            }
        }

        return null;
    }

    private static double[] Moved(double[] point, double[] step, double share)
    {
        var moved = (double[])point.Clone();
        Vectors.Add(moved, share, step);
        return moved;
    }
}
