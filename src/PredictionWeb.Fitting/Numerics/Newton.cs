namespace PredictionWeb.Fitting.Numerics;

/// <summary>A function to maximise, at one point: its value, gradient, and minus its second derivatives.</summary>
public sealed record Objective(double Value, double[] Gradient, double[][] Information);

/// <summary><c>Information</c> is the factor of the information matrix at the maximum.</summary>
public sealed record Maximum(double[] Point, double Value, Cholesky Information);

/// <summary>Newton's method found no finite maximum. <c>Coefficient</c> is the one that ran away or is not determined; <c>Step</c> is the last step, if any.</summary>
public sealed class NoMaximumException(int coefficient, double[]? step = null)
    : Exception("The likelihood has no finite maximum.")
{
    public int Coefficient => coefficient;

    public double[]? Step => step;

    /// <summary>A baseline runs away together with the effect that separates, and often faster, but only the effect can be removed.</summary>
    public int Culprit(Func<int, bool> isEffect) =>
        isEffect(coefficient) || step is null
            ? coefficient
            : Enumerable
                .Range(0, step.Length)
                .Where(index => isEffect(index) && Math.Abs(step[index]) > 0.05 * step.Max(Math.Abs))
                .DefaultIfEmpty(coefficient)
                .MaxBy(index => Math.Abs(step[index]));

    /// <summary>The refusal for a model with the given terms; <paramref name="simplify"/> names the option to turn down.</summary>
    public RefusalException Refusal(IReadOnlyList<string> terms, string simplify) =>
        new(
            $"The fit did not converge: the data do not pin down {Prose.Quote(terms[Math.Min(Culprit(index => index < terms.Count && !IsBaseline(terms[index])), terms.Count - 1)])}. It may separate the patients with "
                + $"events from those without. Remove that covariate or merge its levels, or {simplify}."
        );

    /// <summary>Runs a fit, and turns its failure to converge into that refusal.</summary>
    public static T Refusing<T>(Func<T> fit, IReadOnlyList<string> terms, string simplify)
    {
        try
        {
            return fit();
        }
        catch (NoMaximumException failure)
        {
            throw failure.Refusal(terms, simplify);
        }
    }

    private static bool IsBaseline(string term) =>
        term is "s" or "s^2"
        || term.StartsWith("(intercept)", StringComparison.Ordinal)
        || term.StartsWith("log(t)", StringComparison.Ordinal);
}

/// <summary>Newton's method with step halving, for concave functions of standardised coefficients.</summary>
internal static class Newton
{
    private const int MostIterations = 200;
    private const int MostHalvings = 40;

    /// <summary>
    /// Stops when the Newton decrement g'I⁻¹g is below <paramref name="tolerance"/>; the point is then within its square
    /// root, in standard errors, of the maximum. <paramref name="evaluate"/> returns null where the function is undefined.
    /// </summary>
    public static Maximum Maximise(
        Func<double[], Objective?> evaluate,
        double[] start,
        CancellationToken cancellation,
        double tolerance = 1e-13
    )
    {
        var (point, previous, creeping) = (start, double.PositiveInfinity, 0);
        var here = evaluate(point) ?? throw new NoMaximumException(0);
        double[]? step = null;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var factor = Cholesky.Factor(here.Information, out var dependent)
                ?? throw new NoMaximumException(dependent, step);
            step = factor.Solve(here.Gradient);
            var (decrement, largest) = (Vectors.Dot(step, here.Gradient), Vectors.IndexOfLargest(step));
            var stalled = decrement > 0.2 * previous;
            var far = step.Length > 0 && Math.Abs(step[largest]) > 0.01;
            if (!far && (decrement < tolerance || (stalled && decrement < 1e-9)))
            {
                return new(Moved(point, step, 1), here.Value + decrement / 2, factor);
            }

            // With separation the likelihood levels off while a coefficient keeps taking steps of the same size.
            creeping = far && stalled && decrement < 1e-6 ? creeping + 1 : 0;
            if (creeping > 2)
            {
                throw new NoMaximumException(largest, step);
            }

            (point, here) = Climb(evaluate, point, here.Value, step, cancellation)
                ?? throw new NoMaximumException(largest, step);
            previous = decrement;
        }

        throw new NoMaximumException(Vectors.IndexOfLargest(point), step);
    }

    private static (double[], Objective)? Climb(
        Func<double[], Objective?> evaluate,
        double[] point,
        double value,
        double[] step,
        CancellationToken cancellation
    )
    {
        for (var halving = 0; halving < MostHalvings; halving++)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = Moved(point, step, Math.ScaleB(1, -halving));
            if (
                evaluate(next) is { } there
                && double.IsFinite(there.Value)
                && there.Value >= value - 1e-11 * (1 + Math.Abs(value))
            )
            {
                return (next, there);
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
