namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>Sums over an arm's patients with squared weights, at one time.</summary>
/// <param name="Shared">The slope of those still followed.</param>
/// <param name="Left">Σ w² z over the slopes z of those who have left.</param>
/// <param name="All">Σ w² z over everyone.</param>
/// <param name="Squares">The rows of Σ w² z z' over those who have left.</param>
public readonly record struct SlopeSums(Slope Shared, Slope Left, Slope All, (Slope A, Slope B, Slope C) Squares);

/// <summary>An arm's CIF or RMTL at one time.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Reading">Its dot product with a patient's three numbers is the slope of the estimate.</param>
/// <param name="Sums">The arm's sums at that time.</param>
/// <param name="Gradient">The estimate's derivatives in the propensity's coefficients.</param>
public sealed record ArmEstimate(double Value, Slope Reading, SlopeSums Sums, double[] Gradient)
{
    /// <summary>
    /// Σ w² a a over the slopes of this estimate and of one that is not earlier: their covariance if the weights were
    /// known.
    /// </summary>
    public double FixedWeightCovariance(ArmEstimate later)
    {
        var squares = Sums.Squares;
        var ofThoseWhoLeft = later.Reading.Dot(Reading.A * squares.A + Reading.B * squares.B + Reading.C * squares.C);
        var ofThoseFollowed = Reading.Dot(Sums.Shared) * later.Reading.Dot(later.Sums.All - Sums.Left);
        return ofThoseWhoLeft + ofThoseFollowed;
    }
}
