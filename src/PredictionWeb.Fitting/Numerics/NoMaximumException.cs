namespace PredictionWeb.Fitting.Numerics;

/// <summary>Newton's method found no finite maximum.</summary>
public sealed class NoMaximumException(int coefficient, double[]? step = null)
    : Exception("The likelihood has no finite maximum.")
{
    /// <summary>A coefficient takes part in a divergence if its step exceeds this share of the largest.</summary>
    private const double DivergingShare = 0.05;

    /// <summary>The coefficient that diverged or is not determined.</summary>
    public int Coefficient => coefficient;

    /// <summary>The last step, if one was taken.</summary>
    public double[]? Step => step;

    /// <summary>
    /// The coefficient to name in a refusal. A baseline diverges together with the effect that separates, and often
    /// faster, but only the effect can be removed.
    /// </summary>
    public int Responsible(Func<int, bool> isBaseline)
    {
        if (!isBaseline(coefficient) || step is null)
        {
            return coefficient;
        }

        var threshold = DivergingShare * step.Max(Math.Abs);
        var effects = Enumerable.Range(0, step.Length).Where(index => !isBaseline(index));
        var diverging = effects.Where(index => Math.Abs(step[index]) > threshold);
        return diverging.DefaultIfEmpty(coefficient).MaxBy(index => Math.Abs(step[index]));
    }

    /// <summary>The refusal that names a term. <paramref name="remedy"/> says how to simplify the model.</summary>
    public static RefusalException Refusal(string term, string remedy) =>
        new(
            $"The fit did not converge: the data do not pin down {Prose.Quote(term)}. "
                + "It may separate the patients with events from those without. "
                + $"Remove that covariate or merge its levels, or {remedy}."
        );

    /// <summary>
    /// Runs a fit, and turns its failure to converge into a refusal. <paramref name="isBaseline"/> says which of the
    /// <paramref name="terms"/>, by index, belong to the method's baseline.
    /// </summary>
    public static T Refusing<T>(Func<T> fit, IReadOnlyList<string> terms, Func<int, bool> isBaseline, string remedy)
    {
        try
        {
            return fit();
        }
        catch (NoMaximumException failure)
        {
            throw Refusal(terms[failure.Responsible(isBaseline)], remedy);
        }
    }
}
