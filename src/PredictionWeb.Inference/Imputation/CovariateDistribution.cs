using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Imputation;

/// <summary>
/// One covariate's rows of the <see cref="JointNormal"/> model: the means of its linear columns, and their covariances
/// with those of each covariate, by name. A calculator that loses a covariate thus keeps the model of the others.
/// </summary>
public sealed record CovariateDistribution(double[] Means, Dictionary<string, double[][]> Covariances)
{
    public bool IsValid(Covariate covariate, IEnumerable<Covariate> all) =>
        Means.Length == covariate.LinearWidth && all.Where(other => other.Distribution is not null).All(HasBlockFor);

    private bool HasBlockFor(Covariate other) =>
        Covariances.TryGetValue(other.Name, out var block)
        && block.Length == Means.Length
        && block.All(row => row.Length == other.LinearWidth);
}
