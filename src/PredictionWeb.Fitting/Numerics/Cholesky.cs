using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// A = L L' for a positive definite matrix. Each row of L starts where that row of A starts, so a banded matrix costs
/// only its band, and dense rows below the band are allowed.
/// </summary>
public sealed class Cholesky
{
    private readonly double[][] rows;
    private readonly int[] first;

    private Cholesky(double[][] rows, int[] first) => (this.rows, this.first) = (rows, first);

    /// <summary>
    /// Reads the lower triangle. Null when a column has less than <paramref name="tolerance"/> of its own variance left
    /// after the columns before it; that column is <paramref name="dependent"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cholesky? Factor(double[][] matrix, out int dependent, double tolerance = 1e-14)
    {
        var (rows, first) = (new double[matrix.Length][], new int[matrix.Length]);
        for (var i = 0; i < matrix.Length; i++)
        {
            var start = 0;
            while (start < i && matrix[i][start] == 0)
            {
                start++;
            }

            first[i] = start;
            var row = rows[i] = matrix[i][start..(i + 1)];
            for (var j = start; j < i; j++)
            {
                var from = Math.Max(start, first[j]);
                row[j - start] =
                    (row[j - start] - Vectors.Dot(row.AsSpan(from - start, j - from), rows[j].AsSpan(from - first[j])))
                    / rows[j][^1];
            }

            var left = row[^1] - Vectors.Dot(row.AsSpan(..^1), row);
            if (!(left > tolerance * matrix[i][i] && left > 0 && double.IsFinite(left)))
            {
                dependent = i;
                return null;
            }

            row[^1] = Math.Sqrt(left);
        }

        dependent = -1;
        return new(rows, first);
    }

    public double[] Solve(ReadOnlySpan<double> right)
    {
        var x = right.ToArray();
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Vectors.Dot(rows[i].AsSpan(..^1), x.AsSpan(first[i]))) / rows[i][^1];
        }

        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= rows[i][^1];
            Vectors.Add(x.AsSpan(first[i]), -x[i], rows[i].AsSpan(..^1));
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
            for (var k = first[i]; k < i; k++)
            {
                Vectors.Add(inverse[i], -rows[i][k - first[i]] * inverse[i][i], inverse[k].AsSpan(0, k + 1));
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
