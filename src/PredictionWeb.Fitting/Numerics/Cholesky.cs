using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// A = L L' for a positive definite matrix. Each row of L starts where that row of A starts, so a banded matrix costs
/// only its band, and dense rows below the band are allowed.
/// </summary>
public sealed class Cholesky
{
    private readonly double[][] rows;
    private readonly int[] firstColumn;

    private Cholesky(double[][] rows, int[] firstColumn)
    {
        this.rows = rows;
        this.firstColumn = firstColumn;
    }

    /// <summary>
    /// Reads the lower triangle. Null when a column has less than <paramref name="tolerance"/> of its variance left
    /// after the columns before it; that column is <paramref name="dependent"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cholesky? Factor(double[][] matrix, out int dependent, double tolerance = 1e-14)
    {
        var rows = new double[matrix.Length][];
        var firstColumn = new int[matrix.Length];
        for (var i = 0; i < matrix.Length; i++)
        {
            var start = 0;
            while (start < i && matrix[i][start] == 0)
            {
                start++;
            }

            var row = matrix[i][start..(i + 1)];
            rows[i] = row;
            firstColumn[i] = start;
            for (var j = start; j < i; j++)
            {
                var from = Math.Max(start, firstColumn[j]);
                var known = Vectors.Dot(row.AsSpan(from - start, j - from), rows[j].AsSpan(from - firstColumn[j]));
                row[j - start] = (row[j - start] - known) / rows[j][^1];
            }

            var pivot = row[^1] - Vectors.Dot(row.AsSpan(..^1), row);
            var isIndependent = pivot > tolerance * matrix[i][i] && pivot > 0 && double.IsFinite(pivot);
            if (!isIndependent)
            {
                dependent = i;
                return null;
            }

            row[^1] = Math.Sqrt(pivot);
        }

        dependent = -1;
        return new(rows, firstColumn);
    }

    /// <summary>A⁻¹ times the vector, by forward and then backward substitution.</summary>
    public double[] Solve(ReadOnlySpan<double> right)
    {
        var x = right.ToArray();
        for (var i = 0; i < x.Length; i++)
        {
            var known = Vectors.Dot(rows[i].AsSpan(..^1), x.AsSpan(firstColumn[i]));
            x[i] = (x[i] - known) / rows[i][^1];
        }

        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= rows[i][^1];
            Vectors.Add(x.AsSpan(firstColumn[i]), -x[i], rows[i].AsSpan(..^1));
        }

        return x;
    }

    /// <summary>The rows r of L⁻¹, for which A⁻¹ = Σ r r'.</summary>
    public double[][] InverseFactor()
    {
        var inverse = Matrix.Zero(rows.Length, rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            inverse[i][i] = 1 / rows[i][^1];
            for (var k = firstColumn[i]; k < i; k++)
            {
                Vectors.Add(inverse[i], -rows[i][k - firstColumn[i]] * inverse[i][i], inverse[k].AsSpan(0, k + 1));
            }
        }

        return inverse;
    }

    public double[][] Inverse()
    {
        var inverse = Matrix.Zero(rows.Length, rows.Length);
        foreach (var (last, row) in InverseFactor().Index())
        {
            for (var i = 0; i <= last; i++)
            {
                Vectors.Add(inverse[i], row[i], row.AsSpan(0, i + 1));
            }
        }

        return Matrix.Mirrored(inverse);
    }
}
