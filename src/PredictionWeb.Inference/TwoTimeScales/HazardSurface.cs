using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary><c>Resamples</c> holds the coefficients of each bootstrap refit.</summary>
public sealed record HazardSurface(double[] Log10Rho, Estimates Coefficients, double[][]? Resamples = null)
{
    private const int Axes = 2;

    /// <summary>Absent unless tuning let the effects change with time. Their coefficients come last.</summary>
    public VaryingEffects? Varying { get; init; }

    /// <summary>The effects of the design columns on the log hazard at one time.</summary>
    internal Estimates EffectsAt(double time, Axis timeAxis, string[] designTerms)
    {
        var size = Coefficients.Terms.Length;
        var varyingColumns = Varying?.Columns ?? [];
        var firstVarying = size - varyingColumns.Length;
        var firstMain = firstVarying - designTerms.Length;
        double[][] weights = [.. designTerms.Select((_, column) => TimePowers.Unit(firstMain + column, size))];
        foreach (var (k, column) in varyingColumns.Index())
        {
            weights[column][firstVarying + k] = Varying!.At(timeAxis, time);
        }

        return Coefficients.Combined(designTerms, weights);
    }

    internal bool IsValid(Axis ageAxis, Axis timeAxis, string[] designTerms)
    {
        if (Varying?.IsValid(timeAxis, designTerms.Length) == false)
        {
            return false;
        }

        var terms = TwoTimeScalesModel.Terms(ageAxis, timeAxis, designTerms, Varying);
        var hasFullFit = Coefficients is { Covariance: not null, Dropped: null } && Coefficients.Match(terms);
        var hasPenaltyPerAxis = Log10Rho.Length == Axes;
        var hasValidResamples =
            Resamples is null || (Resamples.Length > 1 && Resamples.All(draw => draw.Length == terms.Length));
        return hasFullFit && hasPenaltyPerAxis && hasValidResamples;
    }
}
