using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>Σ w x x' over patients, which is where a fit spends its time. Results are lower triangles in a flat square.</summary>
internal static class CrossProducts
{
    /// <summary>X'WX for columns over <paramref name="patients"/> rows; unweighted if <paramref name="weights"/> is null.</summary>
    public static double[][] Of(double[][] columns, int patients, double[]? weights = null) =>
        Matrix.FromLower(Blocks.Sum(patients, columns.Length * columns.Length, () =>
            {
                var scratch = weights is null ? null : Matrix.Zero(columns.Length, Blocks.Size);
                return (from, count, sum) =>
                {
                    if (scratch is null)
                    {
                        Add(columns, from, columns, from, count, sum);
                    }
                    else
                    {
                        AddWeighted(columns, from, weights.AsSpan(from, count), scratch, sum);
                    }
                };
            }), columns.Length);

    /// <summary>Adds one block's X'WX. <paramref name="scratch"/> has a row of <see cref="Blocks.Size"/> for each column.</summary>
    public static void AddWeighted(
        double[][] columns,
        int from,
        ReadOnlySpan<double> weights,
        double[][] scratch,
        Span<double> sum
    )
    {
        for (var column = 0; column < columns.Length; column++)
        {
            Vectors.Multiply(weights, columns[column].AsSpan(from), scratch[column]);
        }

        Add(scratch, 0, columns, from, weights.Length, sum);
    }

    /// <summary>sum[a, b] += left[a] · right[b] for b ≤ a, four rows by two columns at a time so that each load is used again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(double[][] left, int leftFrom, double[][] right, int rightFrom, int count, Span<double> sum)
    {
        var (size, whole) = (right.Length, count - count % Vector<double>.Count);
        Span<double> tile = stackalloc double[8];
        ref double Left(int row) =>
            ref MemoryMarshal.GetReference(left[Math.Min(row, size - 1)].AsSpan(leftFrom, count));
        ref double Right(int row) =>
            ref MemoryMarshal.GetReference(right[Math.Min(row, size - 1)].AsSpan(rightFrom, count));
        for (var a = 0; a < size; a += 4)
        {
            for (var b = 0; b < Math.Min(a + 4, size); b += 2)
            {
                Tile(
                    ref Left(a),
                    ref Left(a + 1),
                    ref Left(a + 2),
                    ref Left(a + 3),
                    ref Right(b),
                    ref Right(b + 1),
                    (nuint)whole,
                    tile
                );
                for (var cell = 0; cell < tile.Length; cell++)
                {
                    var (row, column) = (a + cell / 2, b + cell % 2);
                    if (row < size && column <= row)
                    {
                        sum[row * size + column] +=
                            whole == count
                                ? tile[cell]
                                : tile[cell]
                                    + Vectors.Dot(
                                        left[row].AsSpan(leftFrom + whole, count - whole),
                                        right[column].AsSpan(rightFrom + whole)
                                    );
                    }
                }
            }
        }
    }

    /// <summary>The matrix of z ⊗ (1, t, t²), from the flat squares Σ w tᵏ z z' for k = 0 to 2 × degree.</summary>
    public static double[][] OverPowers(ReadOnlySpan<double> squares, int width, int degree)
    {
        var matrix = Matrix.Zero(width * (degree + 1), width * (degree + 1));
        for (var row = 0; row < matrix.Length; row++)
        {
            for (var column = 0; column < matrix.Length; column++)
            {
                var (a, b) = (row % width, column % width);
                matrix[row][column] = squares[
                    (row / width + column / width) * width * width + Math.Max(a, b) * width + Math.Min(a, b)
                ];
            }
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile(
        ref double a0,
        ref double a1,
        ref double a2,
        ref double a3,
        ref double b0,
        ref double b1,
        nuint count,
        Span<double> tile
    )
    {
        Vector<double> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default;
        for (nuint i = 0; i < count; i += (nuint)Vector<double>.Count)
        {
            Vector<double> x = Vector.LoadUnsafe(ref b0, i),
                y = Vector.LoadUnsafe(ref b1, i),
                v = Vector.LoadUnsafe(ref a0, i);
            s0 = Vector.MultiplyAddEstimate(v, x, s0);
            s1 = Vector.MultiplyAddEstimate(v, y, s1);
            v = Vector.LoadUnsafe(ref a1, i);
            s2 = Vector.MultiplyAddEstimate(v, x, s2);
            s3 = Vector.MultiplyAddEstimate(v, y, s3);
            v = Vector.LoadUnsafe(ref a2, i);
            s4 = Vector.MultiplyAddEstimate(v, x, s4);
            s5 = Vector.MultiplyAddEstimate(v, y, s5);
            v = Vector.LoadUnsafe(ref a3, i);
            s6 = Vector.MultiplyAddEstimate(v, x, s6);
            s7 = Vector.MultiplyAddEstimate(v, y, s7);
        }

        (tile[0], tile[1], tile[2], tile[3]) = (Vector.Sum(s0), Vector.Sum(s1), Vector.Sum(s2), Vector.Sum(s3));
        (tile[4], tile[5], tile[6], tile[7]) = (Vector.Sum(s4), Vector.Sum(s5), Vector.Sum(s6), Vector.Sum(s7));
    }
}
