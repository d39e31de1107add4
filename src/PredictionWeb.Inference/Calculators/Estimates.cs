using System.Numerics.Tensors;

namespace PredictionWeb.Inference.Calculators;

/// <summary>Coefficients on the user's scale, in the order that their model defines.</summary>
public sealed record Estimates(string[] Terms, double[] Values)
{
    /// <summary>The name of the constant term.</summary>
    public const string Intercept = "(intercept)";

    /// <summary>The largest squared correlation that is accepted; the excess over 1 allows for rounding.</summary>
    private const double MaxSquaredCorrelation = 1.000001;

    public double[][]? Covariance { get; init; }

    /// <summary>For a paper that prints standard errors but no covariance.</summary>
    public double[]? StandardErrors { get; init; }

    /// <summary>Terms that selection removed. They keep their place, with a value of 0.</summary>
    public string[]? Dropped { get; init; }

    public IEnumerable<KeyValuePair<string, Coefficient>> Table(string prefix = "")
    {
        foreach (var (index, term) in Terms.Index())
        {
            if (!IsDropped(term))
            {
                yield return new(prefix + term, new Coefficient(Values[index], StandardErrorOf(index)));
            }
        }
    }

    /// <summary>The estimates of weighted sums of the coefficients, one for each row of <paramref name="weights"/>.</summary>
    public Estimates Combined(string[] terms, double[][] weights)
    {
        static double[] Apply(double[][] matrix, double[] vector) =>
            Array.ConvertAll(matrix, row => TensorPrimitives.Dot<double>(row, vector));
        var covariance = Covariance is null
            ? null
            : Array.ConvertAll(weights, row => Apply(weights, Apply(Covariance, row)));
        return new(terms, Apply(weights, Values)) { Covariance = covariance };
    }

    /// <summary>Whether these are estimates of exactly the given terms, in their order.</summary>
    public bool Match(IEnumerable<string> terms)
    {
        var hasEveryValue = Values.Length == Terms.Length;
        var hasEveryError = StandardErrors is null || StandardErrors.Length == Terms.Length;
        var hasValidCovariance = Covariance is null || IsCovariance(Covariance, Terms.Length);
        return Terms.SequenceEqual(terms) && hasEveryValue && hasEveryError && hasValidCovariance;
    }

    /// <summary>Square, symmetric, and with no negative variance or correlation beyond 1.</summary>
    public static bool IsCovariance(double[][] matrix, int size)
    {
        var isSquare = matrix.Length == size && matrix.All(row => row.Length == size);
        return isSquare && Enumerable.Range(0, size).All(row => IsCovarianceRow(matrix, row));
    }

    private static bool IsCovarianceRow(double[][] matrix, int i)
    {
        for (var j = 0; j < i; j++)
        {
            var isSymmetric = matrix[i][j] == matrix[j][i];
            var isCorrelation = matrix[i][j] * matrix[i][j] <= MaxSquaredCorrelation * matrix[i][i] * matrix[j][j];
            if (!isSymmetric || !isCorrelation)
            {
                return false;
            }
        }

        return matrix[i][i] >= 0;
    }

    private bool IsDropped(string term) => Dropped is not null && Dropped.Contains(term);

    private double? StandardErrorOf(int index) =>
        Covariance is null ? StandardErrors?[index] : Math.Sqrt(Covariance[index][index]);
}

public sealed record Coefficient(double Estimate, double? Se = null);
