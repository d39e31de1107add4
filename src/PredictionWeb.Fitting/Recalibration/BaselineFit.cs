using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Recalibration;

/// <summary>A model with a new baseline. <c>EffectsTakenAsKnown</c> is the same model with the uncertainty of that baseline alone.</summary>
public sealed record Recalibrated(Model Model, Model EffectsTakenAsKnown, ModelOptions Options);

/// <summary>
/// A maximum over the baseline's coefficients, with the covariates' held at a source's values. On the standardised scale, <c>Bread</c> is the
/// inverse of the baseline's information, padded with zeros, and <c>Carried</c> is the covariance that all coefficients inherit from the source.
/// </summary>
public sealed record BaselineFit(
    Parameterisation Parameters,
    Estimates Source,
    int[] Held,
    double[] Theta,
    double Value,
    double[][] Bread,
    double[][]? Carried
)
{
    /// <summary>The <paramref name="held"/> terms take their values from <paramref name="source"/> by name; those neither held nor free keep their start.</summary>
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
        var origin = Array.ConvertAll(held, term => Array.IndexOf(source.Terms, parameters.Terms[term]));
        double[] Whole(double[] baseline) => Hold(parameters, source, held, Placed(baseline, free, start));
        var found = NoMaximumException.Refusing(
            () =>
                Newton.Maximise(
                    point =>
                        evaluate(Whole(point)) is { } at
                            ? new(at.Value, Pick(at.Gradient, free), Matrix.Select(at.Information, free))
                            : null,
                    Pick(start, free),
                    cancellation
                ),
            Array.ConvertAll(free, term => parameters.Terms[term]),
            "use a cohort with more events"
        );
        var (theta, inverse, size) = (Whole(found.Point), found.Information.Inverse(), start.Length);
        var bread = Matrix.Zero(size, size);
        foreach (var (k, term) in free.Index())
        {
            bread[term] = Placed(inverse[k], free, bread[term]);
        }

        if (source.Covariance is null || held.Length == 0)
        {
            return new(
                parameters,
                source,
                held,
                theta,
                found.Value,
                bread,
                source.Covariance is null ? null : Matrix.Zero(size, size)
            );
        }

        // An error in the effects moves the baseline by -I⁻¹ J times as much, with J the information between the two.
        var drift = Matrix.Multiply(bread, evaluate(theta)!.Information);
        double[][] map =
        [
            .. Enumerable
                .Range(0, size)
                .Select(row =>
                    Array.ConvertAll(held, term =>
                        ((row == term ? 1 : 0) - drift[row][term]) / parameters.ToUser[term][term]
                    )
                ),
        ];
        return new(
            parameters,
            source,
            held,
            theta,
            found.Value,
            bread,
            Matrix.Sandwich(map, Matrix.Select(source.Covariance, origin))
        );
    }

    /// <summary>A copy of <paramref name="theta"/> with the source's effects in it. Standardising only rescales a covariate's coefficient.</summary>
    public static double[] Hold(Parameterisation parameters, Estimates source, int[] held, double[] theta) =>
        Placed(
            Array.ConvertAll(held, term =>
                source.Values[Array.IndexOf(source.Terms, parameters.Terms[term])] / parameters.ToUser[term][term]
            ),
            held,
            theta
        );

    /// <summary>With the <paramref name="local"/> covariance of θ and the source's; with none if the source has none, since a part would pass for the whole.</summary>
    public Estimates Estimates(double[][] local) =>
        Carried is null
            ? Kept(Parameters.Estimates(Theta, local)) with
            {
                Covariance = null,
            }
            : Kept(
                Parameters.Estimates(
                    Theta,
                    [.. local.Zip(Carried, (own, carried) => own.Zip(carried, (a, b) => a + b).ToArray())]
                )
            );

    /// <summary>The estimates with the source's effects to the last digit, and with those of them that it had dropped.</summary>
    public Estimates Kept(Estimates estimates)
    {
        var terms = Array.ConvertAll(Held, term => Parameters.Terms[term]);
        return estimates with
        {
            Values = Placed(
                Array.ConvertAll(terms, term => Source.Values[Array.IndexOf(Source.Terms, term)]),
                Held,
                estimates.Values
            ),
            Dropped = Source.Dropped?.Intersect(terms).ToArray() is [_, ..] dropped ? dropped : null,
        };
    }

    private static double[] Pick(double[] values, int[] indexes) => Array.ConvertAll(indexes, index => values[index]);

    private static double[] Placed(double[] values, int[] indexes, double[] into)
    {
        var result = (double[])into.Clone();
        foreach (var (k, index) in indexes.Index())
        {
            result[index] = values[k];
        }

        return result;
    }
}
