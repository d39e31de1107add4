namespace PredictionWeb.Inference.Calculators;

/// <summary>Coefficients on the user's scale, in the order that their model lays down.</summary>
public sealed record Estimates(string[] Terms, double[] Values)
{
    /// <summary>The name of the constant term.</summary>
    public const string Intercept = "(intercept)";

    public double[][]? Covariance { get; init; }

    /// <summary>For a paper that prints standard errors but no covariance.</summary>
    public double[]? StandardErrors { get; init; }

    /// <summary>Terms that selection removed. They keep their place, with a value of 0.</summary>
    public string[]? Dropped { get; init; }

    public IEnumerable<KeyValuePair<string, Coefficient>> Table(string prefix = "") =>
        Terms
            .Index()
            .Where(term => Dropped?.Contains(term.Item) != true)
            .Select(term =>
                KeyValuePair.Create(
                    prefix + term.Item,
                    new Coefficient(
                        Values[term.Index],
                        Covariance is null ? StandardErrors?[term.Index] : Math.Sqrt(Covariance[term.Index][term.Index])
                    )
                )
            );

    public bool Match(IEnumerable<string> terms) =>
        Terms.SequenceEqual(terms)
        && Values.Length == Terms.Length
        && (StandardErrors ?? Values).Length == Terms.Length
        && (Covariance is null || IsCovariance(Covariance, Terms.Length));

    /// <summary>Square, symmetric, and with no negative variance or correlation beyond 1.</summary>
    public static bool IsCovariance(double[][] matrix, int size) =>
        matrix.Length == size
        && matrix.All(row => row.Length == size)
        && Enumerable
            .Range(0, size)
            .All(i =>
                matrix[i][i] >= 0
                && Enumerable
                    .Range(0, i)
                    .All(j =>
                        matrix[i][j] == matrix[j][i]
                        && matrix[i][j] * matrix[i][j] <= 1.000001 * matrix[i][i] * matrix[j][j]
                    )
            );
}

public sealed record Coefficient(double Estimate, double? Se = null);
