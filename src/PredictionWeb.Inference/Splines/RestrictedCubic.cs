namespace PredictionWeb.Inference.Splines;

/// <summary>
/// The restricted cubic spline of Royston and Parmar: x itself, then a column for each inner knot.
/// It is a straight line beyond the outer knots.
/// </summary>
internal static class RestrictedCubic
{
    /// <summary>
    /// Writes the knots.Length - 1 columns at <paramref name="x"/>, and their derivatives if there is room for them.
    /// </summary>
    public static void Evaluate(
        double x,
        ReadOnlySpan<double> knots,
        Span<double> values,
        Span<double> slopes = default
    )
    {
        var low = Math.Max(x - knots[0], 0);
        var high = Math.Max(x - knots[^1], 0);
        values[0] = x;
        if (!slopes.IsEmpty)
        {
            slopes[0] = 1;
        }

        for (var k = 1; k < knots.Length - 1; k++)
        {
            var share = (knots[^1] - knots[k]) / (knots[^1] - knots[0]);
            var inner = Math.Max(x - knots[k], 0);
            values[k] = inner * inner * inner - share * low * low * low - (1 - share) * high * high * high;
            if (!slopes.IsEmpty)
            {
                slopes[k] = 3 * (inner * inner - share * low * low - (1 - share) * high * high);
            }
        }
    }

    /// <summary>The columns' names: <c>x</c>, <c>x[2]</c>, <c>x[3]</c>.</summary>
    public static IEnumerable<string> Terms(string name, int knots) =>
        Enumerable.Range(1, knots - 1).Select(column => column == 1 ? name : $"{name}[{column}]");
}
