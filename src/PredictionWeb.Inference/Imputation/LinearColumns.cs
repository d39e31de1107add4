using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Imputation;

/// <summary>Goes between a covariate's values, its linear columns in the <see cref="JointNormal"/> model, and its design columns.</summary>
internal static class LinearColumns
{
    /// <summary>The means of the standard Normal distribution's eight equally likely slices.</summary>
    private static readonly double[] Slices = [-1.6468, -0.8954, -0.4913, -0.158, 0.158, 0.4913, 0.8954, 1.6468];

    public static void Write(Covariate covariate, double value, Span<double> linear)
    {
        if (covariate.Levels is null)
        {
            linear[0] = covariate.Transformed(value);
            return;
        }

        linear.Clear();
        if (value > 0)
        {
            linear[(int)value - 1] = 1;
        }
    }

    /// <summary>
    /// Writes the mean design columns of an unknown value, whose linear columns have the given conditional means.
    /// Returns the value that stands in where one is needed: the number at that mean, or the likeliest level.
    /// </summary>
    /// <param name="spread">A number's conditional standard deviation, over which its curved columns are averaged.</param>
    public static double Expect(Covariate covariate, ReadOnlySpan<double> means, double spread, Span<double> design) =>
        covariate.Levels is null ? ExpectNumber(covariate, means[0], spread, design) : ExpectLevel(means, design);

    private static double ExpectNumber(Covariate covariate, double mean, double spread, Span<double> design)
    {
        Span<double> columns = stackalloc double[covariate.Width];
        design[..columns.Length].Clear();
        foreach (var slice in Slices)
        {
            covariate.Encode(covariate.Untransformed(mean + slice * spread), columns);
            for (var column = 0; column < columns.Length; column++)
            {
                design[column] += columns[column] / Slices.Length;
            }
        }

        var value = covariate.Untransformed(mean);
        return covariate.Observed is { } seen ? Math.Clamp(value, seen.From, seen.To) : value;
    }

    /// <summary>The means are read as the levels' probabilities, once they lie within 0 and 1 and sum to at most 1.</summary>
    private static double ExpectLevel(ReadOnlySpan<double> means, Span<double> design)
    {
        var total = 0.0;
        for (var column = 0; column < means.Length; column++)
        {
            design[column] = Math.Clamp(means[column], 0, 1);
            total += design[column];
        }

        var likeliest = 0;
        var highest = 1 - total;
        for (var column = 0; column < means.Length; column++)
        {
            design[column] /= Math.Max(total, 1);
            if (design[column] > highest)
            {
                likeliest = column + 1;
                highest = design[column];
            }
        }

        return likeliest;
    }
}
