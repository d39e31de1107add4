namespace PredictionWeb.Api;

/// <summary>Tells from a request alone whether it takes more than a few milliseconds.</summary>
internal static class PredictionCost
{
    /// <summary>A point is one curve at one time.</summary>
    private const int MaxOrdinaryPoints = 2_000;

    /// <summary>FHIR repeats the outcome, the period and the units for every point.</summary>
    private const int FhirWeight = 10;

    public static bool IsCostly(Calculator calculator, PredictionRequest request, bool asFhir)
    {
        long Points(Model model) => (long)model.Curves().Count() * (request.Times ?? model.DefaultTimes()).Length;

        var hasSurfaces = request.Surfaces && calculator.Models.Any(model => model.AgeCovariate is not null);
        var weight = asFhir ? FhirWeight : 1;
        return hasSurfaces || weight * calculator.Models.Sum(Points) > MaxOrdinaryPoints;
    }
}
