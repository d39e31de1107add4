namespace PredictionWeb.Fitting.Numerics;

/// <summary>Quantiles by linear interpolation, which is R's type 7.</summary>
internal static class Quantiles
{
    public static double[] Of(double[] values, params double[] probabilities)
    {
        var sorted = (double[])values.Clone();
        Array.Sort(sorted);
        return Array.ConvertAll(probabilities, probability => OfSorted(sorted, probability));
    }

    public static double OfSorted(ReadOnlySpan<double> ascending, double probability)
    {
        var position = probability * (ascending.Length - 1);
        var below = (int)position;
        return below == ascending.Length - 1
            ? ascending[below]
            : ascending[below] + (position - below) * (ascending[below + 1] - ascending[below]);
    }

    /// <summary>
    /// Knots for a spline of <paramref name="df"/> columns: equally spaced quantiles, the minimum and maximum included.
    /// Knots that coincide are merged, and there are never more knots than different values.
    /// </summary>
    public static double[] Knots(double[] ascending, int df)
    {
        var steps = Math.Max(ascending.Distinct().Take(df + 1).Count() - 1, 1);
        var apart = 1e-9 * (ascending[^1] - ascending[0]);
        List<double> knots = [ascending[0]];
        foreach (
            var knot in Enumerable
                .Range(1, steps)
                .Select(step => OfSorted(ascending, (double)step / steps))
                .Where(knot => knot > knots[^1] + apart)
        )
        {
            knots.Add(knot);
        }

        return [.. knots];
    }
}
