using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Chooses a number's coding under automatic tuning. It sees the number's values and not the outcome.</summary>
internal static class NumberShapes
{
    private const double SkewedAbove = 1;

    /// <summary>At each end, this share of the patients is held, or so many patients if that is fewer.</summary>
    private const double HeldShare = 0.01;
    private const double MostHeldPatients = 30;

    /// <summary>From this size on, four knots would miss a true curve by more than the intervals allow.</summary>
    private const int LargeCohort = 1000;

    /// <summary>A spline column is kept if this share of its variance is not explained by the columns before it.</summary>
    private const double LeastNewVariance = 1e-9;

    private static readonly double[] KnotQuantiles = [0.05, 0.35, 0.65, 0.95];
    private static readonly double[] LargeCohortKnotQuantiles = [0.02, 0.2, 0.5, 0.8, 0.98];

    /// <summary>The covariate with its shape. A transform, spline or cuts that the recipe gave are kept.</summary>
    public static Covariate Choose(Covariate covariate, double[] known, bool hasGivenSpline)
    {
        if (covariate.Groups() is not null)
        {
            return covariate;
        }

        var ascending = (double[])known.Clone();
        Array.Sort(ascending);
        if (hasGivenSpline)
        {
            return Bent(covariate with { Shape = new() }, ascending);
        }

        var shape = new NumberShape
        {
            Held = Limits(ascending),
            LogShift = covariate.Transform is null ? LogShift(ascending) : null,
        };
        var held = covariate with { Shape = shape };
        var transformed = Array.ConvertAll(ascending, held.Transformed);
        var quantiles = ascending.Length >= LargeCohort ? LargeCohortKnotQuantiles : KnotQuantiles;
        double[] knots = [.. quantiles.Select(share => Quantiles.OfSorted(transformed, share)).Distinct()];
        return Bent(held with { Knots = knots }, ascending);
    }

    /// <summary>The outer quantiles; the whole range if they are equal, as for a rare count.</summary>
    private static Interval Limits(double[] ascending)
    {
        var share = Math.Min(HeldShare, MostHeldPatients / ascending.Length);
        var low = Quantiles.OfSorted(ascending, share);
        var high = Quantiles.OfSorted(ascending, 1 - share);
        return low < high ? new(low, high) : new(ascending[0], ascending[^1]);
    }

    /// <summary>The c of log(x + c) for a skewed number that is never negative; otherwise null.</summary>
    private static double? LogShift(double[] ascending)
    {
        var mean = Vectors.Sum(ascending) / ascending.Length;
        var variance = ascending.Average(value => (value - mean) * (value - mean));
        var thirdMoment = ascending.Average(value => (value - mean) * (value - mean) * (value - mean));
        var isSkewed = thirdMoment / Math.Pow(variance, 1.5) > SkewedAbove;
        if (ascending[0] < 0 || !isSkewed)
        {
            return null;
        }

        return ascending[0] > 0 ? 0 : Array.Find(ascending, value => value > 0);
    }

    /// <summary>Adds the curved columns. Inner knots are removed while the values cannot tell the columns apart.</summary>
    private static Covariate Bent(Covariate covariate, double[] ascending)
    {
        var transformed = Array.ConvertAll(ascending, covariate.Transformed);
        for (var knots = covariate.Knots ?? []; knots.Length > 2; knots = [.. knots[..^2], knots[^1]])
        {
            if (CurvedColumns(transformed, knots) is { } curved)
            {
                return covariate with { Knots = knots, Shape = covariate.Shape! with { Curved = curved } };
            }
        }

        return covariate with
        {
            Knots = null,
        };
    }

    /// <summary>
    /// Weights that make the spline's nonlinear columns orthogonal to 1, to x and to each other, with a standard
    /// deviation of 1. They are rows of the inverse Cholesky factor of the columns' correlations.
    /// </summary>
    private static double[][]? CurvedColumns(double[] values, double[] knots)
    {
        var columns = Matrix.Zero(knots.Length - 1, values.Length);
        var row = new double[columns.Length];
        for (var i = 0; i < values.Length; i++)
        {
            RestrictedCubic.Evaluate(values[i], knots, row);
            for (var column = 0; column < columns.Length; column++)
            {
                columns[column][i] = row[column];
            }
        }

        var standard = Array.ConvertAll(columns, column => StandardColumn.InPlace(column).Invertible());
        if (Cholesky.Factor(CrossProducts.Of(columns, values.Length), out _, LeastNewVariance) is not { } factor)
        {
            return null;
        }

        return
        [
            .. factor
                .InverseFactor()
                .Select((weights, last) => OnOriginalScale(weights[..(last + 1)], standard))
                .Skip(1),
        ];
    }

    private static double[] OnOriginalScale(double[] weights, StandardColumn[] standard)
    {
        var rootOfCount = Math.Sqrt(standard[0].Values.Length);
        double[] slopes = [.. weights.Zip(standard, (weight, column) => rootOfCount * weight / column.Scale)];
        var constant = -slopes.Zip(standard, (slope, column) => slope * column.Mean).Sum();
        return [constant, .. slopes];
    }
}
