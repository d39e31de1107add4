using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// Σ w x x' over patients, which is where a fit spends its time. Running sums are lower triangles in a flat square.
/// </summary>
internal static class CrossProducts
{
    private const int TileRows = 4;
    private const int TileColumns = 2;

    /// <summary>X'WX over <paramref name="patients"/> rows, or X'X if <paramref name="weights"/> is null.</summary>
    public static double[][] Of(double[][] columns, int patients, double[]? weights = null)
    {
        BlockSum Worker()
        {
            if (weights is null)
            {
                return (from, count, sum) => Add(columns, from, columns, from, count, sum);
            }

            var scratch = Matrix.Zero(columns.Length, Blocks.Size);
            return (from, count, sum) => AddWeighted(columns, from, weights.AsSpan(from, count), scratch, sum);
        }

        var square = Blocks.Sum(patients, columns.Length * columns.Length, Worker);
        return Matrix.FromLower(square, columns.Length);
    }

    /// <summary>
    /// Adds one block's X'WX. <paramref name="scratch"/> has a row of <see cref="Blocks.Size"/> for each column.
    /// </summary>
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

    /// <summary>sum[a, b] += left[a] · right[b] for b ≤ a, a tile at a time so that each load is used again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(double[][] left, int leftFrom, double[][] right, int rightFrom, int count, Span<double> sum)
    {
        var size = right.Length;
        var remainder = count % Vector<double>.Count;
        var vectorised = count - remainder;
        Span<double> tile = stackalloc double[TileRows * TileColumns];

        // A tile that overhangs the matrix repeats the last row, and those cells are ignored.
        ref double Left(int row) =>
            ref MemoryMarshal.GetReference(left[Math.Min(row, size - 1)].AsSpan(leftFrom, count));
        ref double Right(int row) =>
            ref MemoryMarshal.GetReference(right[Math.Min(row, size - 1)].AsSpan(rightFrom, count));

        for (var a = 0; a < size; a += TileRows)
        {
            for (var b = 0; b < Math.Min(a + TileRows, size); b += TileColumns)
            {
                Tile(
                    ref Left(a),
                    ref Left(a + 1),
                    ref Left(a + 2),
                    ref Left(a + 3),
                    ref Right(b),
                    ref Right(b + 1),
                    (nuint)vectorised,
                    tile
                );
                for (var cell = 0; cell < tile.Length; cell++)
                {
                    var row = a + cell / TileColumns;
                    var column = b + cell % TileColumns;
                    var isInLowerTriangle = row < size && column <= row;
                    if (!isInLowerTriangle)
                    {
                        continue;
                    }

                    var product = tile[cell];
                    if (remainder > 0)
                    {
                        var leftRest = left[row].AsSpan(leftFrom + vectorised, remainder);
                        product += Vectors.Dot(leftRest, right[column].AsSpan(rightFrom + vectorised));
                    }

                    sum[row * size + column] += product;
                }
            }
        }
    }

    /// <summary>The matrix of z ⊗ (1, t, t²), from the flat squares Σ w tᵏ z z' for k = 0 to 2 × degree.</summary>
    public static double[][] OverPowers(ReadOnlySpan<double> squares, int width, int degree)
    {
        var size = width * (degree + 1);
        var matrix = Matrix.Zero(size, size);
        for (var row = 0; row < size; row++)
        {
            var (rowPower, a) = Math.DivRem(row, width);
            for (var column = 0; column < size; column++)
            {
                var (columnPower, b) = Math.DivRem(column, width);
                var squareStart = (rowPower + columnPower) * width * width;
                matrix[row][column] = squares[squareStart + Math.Max(a, b) * width + Math.Min(a, b)];
            }
        }

        return matrix;
    }

    /// <summary>The dot products of four vectors a with two vectors b, row by row.</summary>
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
        var sum00 = Vector<double>.Zero;
        var sum01 = Vector<double>.Zero;
        var sum10 = Vector<double>.Zero;
        var sum11 = Vector<double>.Zero;
        var sum20 = Vector<double>.Zero;
        var sum21 = Vector<double>.Zero;
        var sum30 = Vector<double>.Zero;
        var sum31 = Vector<double>.Zero;
        for (nuint i = 0; i < count; i += (nuint)Vector<double>.Count)
        {
            var right0 = Vector.LoadUnsafe(ref b0, i);
            var right1 = Vector.LoadUnsafe(ref b1, i);
            var left0 = Vector.LoadUnsafe(ref a0, i);
            sum00 = Vector.MultiplyAddEstimate(left0, right0, sum00);
            sum01 = Vector.MultiplyAddEstimate(left0, right1, sum01);
            var left1 = Vector.LoadUnsafe(ref a1, i);
            sum10 = Vector.MultiplyAddEstimate(left1, right0, sum10);
            sum11 = Vector.MultiplyAddEstimate(left1, right1, sum11);
            var left2 = Vector.LoadUnsafe(ref a2, i);
            sum20 = Vector.MultiplyAddEstimate(left2, right0, sum20);
            sum21 = Vector.MultiplyAddEstimate(left2, right1, sum21);
            var left3 = Vector.LoadUnsafe(ref a3, i);
            sum30 = Vector.MultiplyAddEstimate(left3, right0, sum30);
            sum31 = Vector.MultiplyAddEstimate(left3, right1, sum31);
        }

        tile[0] = Vector.Sum(sum00);
        tile[1] = Vector.Sum(sum01);
        tile[2] = Vector.Sum(sum10);
        tile[3] = Vector.Sum(sum11);
        tile[4] = Vector.Sum(sum20);
        tile[5] = Vector.Sum(sum21);
        tile[6] = Vector.Sum(sum30);
        tile[7] = Vector.Sum(sum31);
    }
}
