namespace PredictionWeb.Fitting.Numerics;

/// <summary>Quantiles by linear interpolation, which is R's type 7.</summary>
internal static class Quantiles
{
    /// <summary>Knots closer than this share of the values' range coincide.</summary>
    private const double KnotTolerance = 1e-9;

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
        if (below == ascending.Length - 1)
        {
            return ascending[below];
        }

        return ascending[below] + (position - below) * (ascending[below + 1] - ascending[below]);
    }

    /// <summary>
    /// Knots for a spline of <paramref name="df"/> columns: equally spaced quantiles, the minimum and maximum
    /// included. Knots that coincide are merged, and there are never more knots than different values.
    /// </summary>
    public static double[] Knots(double[] ascending, int df)
    {
        var mostKnots = ascending.Distinct().Take(df + 1).Count();
        var steps = Math.Max(mostKnots - 1, 1);
        var smallestGap = KnotTolerance * (ascending[^1] - ascending[0]);
        List<double> knots = [ascending[0]];
        for (var step = 1; step <= steps; step++)
        {
            var knot = OfSorted(ascending, (double)step / steps);
            if (knot > knots[^1] + smallestGap)
            {
                knots.Add(knot);
            }
        }

        return [.. knots];
    }
}
