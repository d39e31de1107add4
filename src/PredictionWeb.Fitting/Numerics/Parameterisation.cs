namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// The map from the standardised coefficients that are fitted to the user's, β = M θ. Selection sets some of the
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
            var term = index + 1;
            matrix[0][term] = -column.Mean / column.Scale;
            matrix[term][term] = 1 / column.Scale;
        }

        return matrix;
    }

    /// <summary>For the same columns times each power of t / <paramref name="timeScale"/>.</summary>
    public static double[][] OverPowers(double[][] matrix, int degree, double timeScale)
    {
        var width = matrix.Length;
        var size = width * (degree + 1);
        var result = Matrix.Zero(size, size);
        for (var row = 0; row < size; row++)
        {
            var (power, term) = Math.DivRem(row, width);
            Vectors.Add(result[row].AsSpan(power * width), Math.Pow(timeScale, -power), matrix[term]);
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

        var toFree = FreeDirections();
        var toTheta = Matrix.Transpose(toFree, terms.Length);

        Objective? EvaluateFree(double[] point)
        {
            var objective = evaluate(Matrix.Apply(toTheta, point));
            if (objective is null)
            {
                return null;
            }

            var gradient = Matrix.Apply(toFree, objective.Gradient);
            var information = Matrix.Sandwich(toFree, objective.Information);
            return new(objective.Value, gradient, information);
        }

        try
        {
            var maximum = Newton.Maximise(EvaluateFree, Matrix.Apply(toFree, start), cancellation);
            var theta = Matrix.Apply(toTheta, maximum.Point);
            var inverse = Matrix.Sandwich(toTheta, maximum.Information.Inverse());
            return (theta, maximum.Value, inverse);
        }
        catch (NoMaximumException failure)
        {
            var coefficient = Vectors.IndexOfLargest(toFree[failure.Coefficient]);
            var step = failure.Step is null ? null : Matrix.Apply(toTheta, failure.Step);
            throw new NoMaximumException(coefficient, step);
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
            foreach (var earlier in basis)
            {
                RemoveComponent(next, earlier);
            }

            var length = Math.Sqrt(Vectors.Dot(next, next));
            var unit = Array.ConvertAll(next, value => value / length);
            basis.Add(unit);
            foreach (var row in constraints.Concat(candidates))
            {
                RemoveComponent(row, unit);
            }
        }

        return [.. basis.Skip(dropped.Length)];
    }

    private static void RemoveComponent(double[] vector, double[] unit) =>
        Vectors.Add(vector, -Vectors.Dot(vector, unit), unit);
}
