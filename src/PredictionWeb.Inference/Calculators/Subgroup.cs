using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>The calibration of a predicted risk among the patients at one level, or in an outer tenth of a number.</summary>
/// <param name="Covariate">The covariate's name.</param>
/// <param name="Group">The level, or the values, as in "73 or more".</param>
/// <param name="Difference">The observed risk minus the mean predicted risk.</param>
/// <param name="Expected">The mean predicted risk at each time of <paramref name="Difference"/>.</param>
public sealed record Subgroup(string Covariate, string Group, Curve Difference, double[] Expected)
{
    public double ObservedAt(int point) => Expected[point] + Difference.Estimate[point];

    public bool IsValid() => Accuracy.IsValid(Difference) && Expected.Length == Difference.Times.Length;
}
