namespace PredictionWeb.Fitting.Numerics;

/// <summary>Small dense matrices as arrays of rows.</summary>
internal static class Matrix
{
    public static double[][] Zero(int rows, int columns)
    {
        var matrix = new double[rows][];
        for (var row = 0; row < rows; row++)
        {
            matrix[row] = new double[columns];
        }

        return matrix;
    }

    /// <summary>Zeros in rows that end at the diagonal, which is all that <see cref="Cholesky"/> reads.</summary>
    public static double[][] Lower(int size)
    {
        var matrix = new double[size][];
        for (var row = 0; row < size; row++)
        {
            matrix[row] = new double[row + 1];
        }

        return matrix;
    }

    public static void Clear(double[][] matrix)
    {
        foreach (var row in matrix)
        {
            Array.Clear(row);
        }
    }

    /// <summary>sum += factor × values.</summary>
    public static void Add(double[][] sum, double factor, double[][] values)
    {
        for (var row = 0; row < sum.Length; row++)
        {
            Vectors.Add(sum[row], factor, values[row]);
        }
    }

    public static double Total(double[][] matrix) => matrix.Sum(row => Vectors.Sum(row));

    public static double[][] Identity(int size) =>
        [.. Enumerable.Range(0, size).Select(row => TimePowers.Unit(row, size))];

    public static double[] Apply(double[][] matrix, double[] vector) =>
        Array.ConvertAll(matrix, row => Vectors.Dot(row, vector));

    public static double[][] Multiply(double[][] left, double[][] right)
    {
        var columns = right.Length == 0 ? 0 : right[0].Length;
        var product = Zero(left.Length, columns);
        for (var row = 0; row < left.Length; row++)
        {
            Vectors.Combine(right, 0, left[row], product[row]);
        }

        return product;
    }

    public static double[][] Transpose(double[][] matrix, int columns) =>
        [.. Enumerable.Range(0, columns).Select(column => Array.ConvertAll(matrix, row => row[column]))];

    /// <summary>A S A' for a symmetric S; the result is exactly symmetric.</summary>
    public static double[][] Sandwich(double[][] outer, double[][] symmetric) =>
        Mirrored([.. Multiply(outer, symmetric).Select(row => Apply(outer, row))]);

    /// <summary>Copies the lower triangle onto the upper.</summary>
    public static double[][] Mirrored(double[][] matrix)
    {
        for (var row = 0; row < matrix.Length; row++)
        {
            for (var column = 0; column < row; column++)
            {
                matrix[column][row] = matrix[row][column];
            }
        }

        return matrix;
    }

    /// <summary>The symmetric matrix whose lower triangle stands, row by row, in a flat square.</summary>
    public static double[][] FromLower(ReadOnlySpan<double> square, int size)
    {
        var matrix = new double[size][];
        for (var row = 0; row < size; row++)
        {
            matrix[row] = square.Slice(row * size, size).ToArray();
        }

        return Mirrored(matrix);
    }

    public static double[][] Select(double[][] matrix, int[] indexes) =>
        Array.ConvertAll(indexes, row => Vectors.Select(matrix[row], indexes));

    public static double[][] CellProducts(double[][] left, double[][] right)
    {
        var product = Zero(left.Length, left[0].Length);
        for (var row = 0; row < left.Length; row++)
        {
            Vectors.Multiply(left[row], right[row], product[row]);
        }

        return product;
    }
}
