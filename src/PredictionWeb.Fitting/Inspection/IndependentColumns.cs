using System.Numerics.Tensors;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The design columns of the covariates chosen so far, kept free of collinearity by Gram-Schmidt.</summary>
internal sealed class IndependentColumns
{
    /// <summary>A column adds nothing if the others explain all but this share of its variance.</summary>
    private const double LeastUnexplained = 0.02;

    private const double SameCorrelation = 0.98;

    private readonly List<double[]> basis = [];
    private readonly List<(string Name, double[] Values)> chosen = [];

    /// <summary>Adds a covariate's columns, unless one is collinear; then it returns the closest covariate.</summary>
    public string? TryAdd(string name, List<double[]> columns)
    {
        // The sum of a category's columns stands for its reference level.
        var sum = columns[0].Select((_, row) => columns.Sum(column => column[row])).ToArray();
        List<double[]> compared = [.. columns, sum];

        // Gaps hide an exact relation from the projection, so pairs are compared too, on the rows that have both.
        var closest = chosen
            .Select(other => (other.Name, Correlation: ClosestCorrelation(compared, other.Values)))
            .DefaultIfEmpty((Name: name, Correlation: 0))
            .MaxBy(other => other.Correlation);
        if (closest.Correlation > SameCorrelation)
        {
            return closest.Name;
        }

        var extended = new List<double[]>(basis);
        foreach (var column in columns)
        {
            if (Residual(column, extended) is not { } residual)
            {
                return closest.Name;
            }

            extended.Add(residual);
        }

        basis.AddRange(extended[basis.Count..]);
        chosen.AddRange(compared.Select(column => (name, column)));
        return null;
    }

    private static double ClosestCorrelation(List<double[]> columns, double[] other) =>
        columns.Max(column => Math.Abs(Association.Correlation(column, other)));

    /// <summary>
    /// The part of the column that the basis leaves unexplained, of length 1; null if it is too small.
    /// </summary>
    private static double[]? Residual(double[] column, List<double[]> basis)
    {
        var mean = Association.Known(column).DefaultIfEmpty().Average();
        var residual = Array.ConvertAll(column, value => double.IsNaN(value) ? 0 : value - mean);
        var total = TensorPrimitives.SumOfSquares<double>(residual);
        foreach (var direction in basis)
        {
            var projection = TensorPrimitives.Dot<double>(direction, residual);
            TensorPrimitives.MultiplyAdd<double>(direction, -projection, residual, residual);
        }

        var unexplained = TensorPrimitives.SumOfSquares<double>(residual);
        var addsEnough = unexplained > LeastUnexplained * total;
        return addsEnough ? Array.ConvertAll(residual, value => value / Math.Sqrt(unexplained)) : null;
    }
}
