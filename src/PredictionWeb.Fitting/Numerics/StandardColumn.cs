using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// A column as (x - Mean) / Scale, on which the arithmetic is well conditioned whatever the user's units.
/// </summary>
public sealed record StandardColumn(double[] Values, double Mean, double Scale)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StandardColumn InPlace(double[] values)
    {
        var mean = Vectors.Sum(values) / values.Length;
        foreach (ref var value in values.AsSpan())
        {
            value -= mean;
        }

        var scale = Math.Sqrt(Vectors.Dot(values, values) / values.Length);
        var factor = scale > 0 ? 1 / scale : 0;
        foreach (ref var value in values.AsSpan())
        {
            value *= factor;
        }

        return new(values, mean, scale);
    }

    /// <summary>A constant column is all 0 whatever its scale, so it can have one that may be divided by.</summary>
    public StandardColumn Invertible() => Scale > 0 ? this : this with { Scale = 1 };
}
