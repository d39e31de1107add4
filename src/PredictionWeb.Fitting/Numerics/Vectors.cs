using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// Vector loops. The sums are written here because the library's group their terms by where an array happens to lie in
/// memory, which would let the last digit differ from one run to the next.
/// </summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b[..a.Length]);
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        var i = 0;
        for (; i + 1 < left.Length; i += 2)
        {
            even = Vector.MultiplyAddEstimate(left[i], right[i], even);
            odd = Vector.MultiplyAddEstimate(left[i + 1], right[i + 1], odd);
        }

        var total = even + odd;
        if (i < left.Length)
        {
            total = Vector.MultiplyAddEstimate(left[i], right[i], total);
        }

        var sum = Vector.Sum(total);
        for (i = left.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        var total = Vector<double>.Zero;
        foreach (var part in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            total += part;
        }

        var sum = Vector.Sum(total);
        foreach (var value in values[(values.Length - values.Length % Vector<double>.Count)..])
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>sum += factor × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> sum, double factor, ReadOnlySpan<double> values)
    {
        var target = MemoryMarshal.Cast<double, Vector<double>>(sum[..values.Length]);
        var source = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < source.Length; i++)
        {
            target[i] = Vector.MultiplyAddEstimate(source[i], new(factor), target[i]);
        }

        for (var i = source.Length * Vector<double>.Count; i < values.Length; i++)
        {
            sum[i] += factor * values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b[..a.Length]);
        var target = MemoryMarshal.Cast<double, Vector<double>>(product[..a.Length]);
        for (var i = 0; i < left.Length; i++)
        {
            target[i] = left[i] * right[i];
        }

        for (var i = left.Length * Vector<double>.Count; i < a.Length; i++)
        {
            product[i] = a[i] * b[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<double> values)
    {
        foreach (ref var part in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            part = Vector.Exp(part);
        }

        foreach (ref var value in values[(values.Length - values.Length % Vector<double>.Count)..])
        {
            value = Math.Exp(value);
        }
    }

    /// <summary>result = Σ coefficients[c] × columns[c], over the rows from <paramref name="from"/> on.</summary>
    public static void Combine(double[][] columns, int from, ReadOnlySpan<double> coefficients, Span<double> result)
    {
        result.Clear();
        for (var column = 0; column < columns.Length; column++)
        {
            Add(result, coefficients[column], columns[column].AsSpan(from, result.Length));
        }
    }

    /// <summary>sums[k] += tᵏ × values for each k, at the rows from <paramref name="from"/> on.</summary>
    public static void AddPowers(double[][] sums, int from, double t, ReadOnlySpan<double> values)
    {
        var power = 1.0;
        foreach (var sum in sums)
        {
            Add(sum.AsSpan(from), power, values);
            power *= t;
        }
    }

    public static double[] Filled(int length, double value)
    {
        var values = new double[length];
        Array.Fill(values, value);
        return values;
    }

    public static double[] Select(double[] values, int[] indexes) => Array.ConvertAll(indexes, index => values[index]);

    /// <summary>A copy of <paramref name="original"/> with the given values at the given indexes.</summary>
    public static double[] Replaced(double[] original, int[] indexes, double[] values)
    {
        var result = (double[])original.Clone();
        for (var k = 0; k < indexes.Length; k++)
        {
            result[indexes[k]] = values[k];
        }

        return result;
    }

    public static int IndexOfLargest(ReadOnlySpan<double> values) =>
        Math.Max(TensorPrimitives.IndexOfMaxMagnitude(values), 0);
}
