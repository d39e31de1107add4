namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// The tie between the standardised coefficients that are fitted and the user's, β = M θ. Selection sets some of the
/// user's coefficients to 0, which after centring is a linear constraint on θ and not the loss of a column.
/// </summary>
public sealed class Parameterisation(string[] terms, double[][] toUser, int[]? dropped = null)
{
    private readonly int[] dropped = dropped ?? [];

    public string[] Terms => terms;

    public double[][] ToUser => toUser;

    /// <summary>For a constant followed by the given columns.</summary>
    public static double[][] Unstandardise(IReadOnlyList<StandardColumn> columns)
    {
        var matrix = Matrix.Identity(columns.Count + 1);
        foreach (var (index, column) in columns.Index())
        {
            (matrix[0][index + 1], matrix[index + 1][index + 1]) = (-column.Mean / column.Scale, 1 / column.Scale);
        }

        return matrix;
    }

    /// <summary>For the same columns times each power of t / <paramref name="timeScale"/>.</summary>
    public static double[][] OverPowers(double[][] matrix, int degree, double timeScale)
    {
        var result = Matrix.Zero(matrix.Length * (degree + 1), matrix.Length * (degree + 1));
        for (var row = 0; row < result.Length; row++)
        {
            var power = row / matrix.Length;
            Vectors.Add(
                result[row].AsSpan(power * matrix.Length),
                Math.Pow(timeScale, -power),
                matrix[row % matrix.Length]
            );
        }

        return result;
    }

    public Parameterisation Without(IEnumerable<int> coefficients) => new(terms, toUser, [.. dropped, .. coefficients]);

    /// <summary>The maximum within the constraints, with the inverse of the information there, both in θ.</summary>
    public (double[] Point, double Value, double[][] Inverse) Maximise(
        Func<double[], Objective?> evaluate,
        double[] start,
        CancellationToken cancellation
    )
    {
        if (dropped.Length == 0)
        {
            var free = Newton.Maximise(evaluate, start, cancellation);
            return (free.Point, free.Value, free.Information.Inverse());
        }

        var basis = FreeDirections();
        var back = Matrix.Transpose(basis, terms.Length);
        try
        {
            var found = Newton.Maximise(
                point =>
                    evaluate(Matrix.Apply(back, point)) is { } at
                        ? new(at.Value, Matrix.Apply(basis, at.Gradient), Matrix.Sandwich(basis, at.Information))
                        : null,
                Matrix.Apply(basis, start),
                cancellation
            );
            return (Matrix.Apply(back, found.Point), found.Value, Matrix.Sandwich(back, found.Information.Inverse()));
        }
        catch (NoMaximumException failure)
        {
            throw new NoMaximumException(
                Vectors.IndexOfLargest(basis[failure.Coefficient]),
                failure.Step is { } step ? Matrix.Apply(back, step) : null
            );
        }
    }

    public Estimates Estimates(double[] point, double[][] covariance)
    {
        var map = UserMap();
        return new(terms, Matrix.Apply(map, point))
        {
            Covariance = Matrix.Sandwich(map, covariance),
            Dropped = dropped.Length == 0 ? null : [.. dropped.Order().Select(index => terms[index])],
        };
    }

    /// <summary>M with the rows of dropped coefficients exactly 0.</summary>
    public double[][] UserMap() =>
        [.. toUser.Select((row, index) => dropped.Contains(index) ? new double[row.Length] : row)];

    /// <summary>An orthonormal basis of the θ that satisfy the constraints, by Gram-Schmidt with pivoting.</summary>
    private double[][] FreeDirections()
    {
        List<double[]> constraints = [.. dropped.Select(index => (double[])toUser[index].Clone())];
        List<double[]> candidates = [.. Matrix.Identity(terms.Length)];
        List<double[]> basis = [];
        while (basis.Count < terms.Length)
        {
            var source = constraints.Count > 0 ? constraints : candidates;
            var next = source.MaxBy(row => Vectors.Dot(row, row))!;
            source.Remove(next);
            basis.ForEach(unit => Vectors.Add(next, -Vectors.Dot(next, unit), unit));
            var length = Math.Sqrt(Vectors.Dot(next, next));
            basis.Add(Array.ConvertAll(next, value => value / length));
            foreach (var row in constraints.Concat(candidates))
            {
                Vectors.Add(row, -Vectors.Dot(row, basis[^1]), basis[^1]);
            }
        }

        return [.. basis.Skip(dropped.Length)];
    }
}
