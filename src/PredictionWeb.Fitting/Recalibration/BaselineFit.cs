using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Recalibration;

/// <summary>
/// A model with a new baseline. <c>EffectsTakenAsKnown</c> is the same model with the uncertainty of that baseline
/// alone.
/// </summary>
public sealed record Recalibrated(Model Model, Model EffectsTakenAsKnown, ModelOptions Options);

/// <summary>
/// A maximum over the baseline's coefficients, with the covariates' held at a source's values. On the standardised
/// scale, <c>Bread</c> is the inverse of the baseline's information, padded with zeros, and <c>Inherited</c> is the
/// covariance that all coefficients inherit from the source.
/// </summary>
public sealed record BaselineFit(
    Parameterisation Parameters,
    Estimates Source,
    int[] Held,
    double[] Theta,
    double Value,
    double[][] Bread,
    double[][]? Inherited
)
{
    /// <summary>
    /// The <paramref name="held"/> terms take their values from <paramref name="source"/> by name. Terms that are
    /// neither held nor free keep their start.
    /// </summary>
    public static BaselineFit Maximise(
        Parameterisation parameters,
        Func<double[], Objective?> evaluate,
        Estimates source,
        int[] held,
        int[] free,
        double[] start,
        CancellationToken cancellation
    )
    {
        var startWithEffects = Hold(parameters, source, held, start);
        double[] ThetaOf(double[] baseline) => Vectors.Replaced(startWithEffects, free, baseline);
        Objective? EvaluateBaseline(double[] baseline) => evaluate(ThetaOf(baseline))?.Select(free);

        var maximum = NoMaximumException.Refusing(
            () => Newton.Maximise(EvaluateBaseline, Vectors.Select(start, free), cancellation),
            Array.ConvertAll(free, term => parameters.Terms[term]),
            isBaseline: _ => true,
            "use a cohort with more events"
        );
        var theta = ThetaOf(maximum.Point);
        var bread = PaddedWithZeros(maximum.Information.Inverse(), free, start.Length);
        var fit = new BaselineFit(parameters, source, held, theta, maximum.Value, bread, Inherited: null);
        return fit with { Inherited = fit.InheritedCovariance(evaluate) };
    }

    /// <summary>
    /// A copy of <paramref name="theta"/> with the source's effects in it. Standardising only rescales a covariate's
    /// coefficient.
    /// </summary>
    public static double[] Hold(Parameterisation parameters, Estimates source, int[] held, double[] theta)
    {
        var effects = Vectors.Select(source.Values, IndexesInSource(parameters, source, held));
        for (var k = 0; k < held.Length; k++)
        {
            effects[k] /= parameters.ToUser[held[k]][held[k]];
        }

        return Vectors.Replaced(theta, held, effects);
    }

    /// <summary>
    /// The estimates with the <paramref name="local"/> covariance of θ plus the inherited one. If the source has no
    /// covariance, neither has the result, because the local part alone would understate the uncertainty.
    /// </summary>
    public Estimates Estimates(double[][] local)
    {
        if (Inherited is null)
        {
            return WithSourceEffects(Parameters.Estimates(Theta, local)) with { Covariance = null };
        }

        var covariance = Array.ConvertAll(local, row => (double[])row.Clone());
        Matrix.Add(covariance, 1, Inherited);
        return WithSourceEffects(Parameters.Estimates(Theta, covariance));
    }

    /// <summary>The estimates with the source's exact effects, and with its list of those that were dropped.</summary>
    public Estimates WithSourceEffects(Estimates estimates)
    {
        var effects = Vectors.Select(Source.Values, IndexesInSource(Parameters, Source, Held));
        var heldTerms = Held.Select(term => Parameters.Terms[term]);
        var dropped = Source.Dropped?.Intersect(heldTerms).ToArray() ?? [];
        return estimates with
        {
            Values = Vectors.Replaced(estimates.Values, Held, effects),
            Dropped = dropped.Length > 0 ? dropped : null,
        };
    }

    /// <summary>
    /// An error in the effects moves the baseline by -I⁻¹ J times as much, with J the information between the two.
    /// </summary>
    private double[][]? InheritedCovariance(Func<double[], Objective?> evaluate)
    {
        if (Source.Covariance is null)
        {
            return null;
        }

        if (Held.Length == 0)
        {
            return Matrix.Zero(Theta.Length, Theta.Length);
        }

        var baselineShift = Matrix.Multiply(Bread, evaluate(Theta)!.Information);
        var jacobian = Matrix.Zero(Theta.Length, Held.Length);
        for (var row = 0; row < Theta.Length; row++)
        {
            foreach (var (column, term) in Held.Index())
            {
                var identity = row == term ? 1 : 0;
                jacobian[row][column] = (identity - baselineShift[row][term]) / Parameters.ToUser[term][term];
            }
        }

        var effectCovariance = Matrix.Select(Source.Covariance, IndexesInSource(Parameters, Source, Held));
        return Matrix.Sandwich(jacobian, effectCovariance);
    }

    private static int[] IndexesInSource(Parameterisation parameters, Estimates source, int[] terms) =>
        Array.ConvertAll(terms, term => Array.IndexOf(source.Terms, parameters.Terms[term]));

    private static double[][] PaddedWithZeros(double[][] matrix, int[] indexes, int size)
    {
        var padded = Matrix.Zero(size, size);
        foreach (var (row, index) in indexes.Index())
        {
            padded[index] = Vectors.Replaced(padded[index], indexes, matrix[row]);
        }

        return padded;
    }
}
