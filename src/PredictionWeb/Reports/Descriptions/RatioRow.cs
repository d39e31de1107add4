using PredictionWeb.Charts;
using PredictionWeb.Fitting.Description;

namespace PredictionWeb.Reports.Descriptions;

/// <summary>One comparison's hazard ratio from its covariate alone, and from all covariates together.</summary>
internal sealed record RatioRow(string Covariate, string Comparison, Ratio? Alone, Ratio? Together)
{
    public const string AloneTitle = "Alone";
    public const string TogetherTitle = "Adjusted for the others";

    public static IEnumerable<RatioRow> Of(CohortDescription description)
    {
        foreach (var covariate in description.Covariates.Values)
        {
            foreach (var contrast in covariate.Contrasts)
            {
                if (RatioOf(description.Cox.Univariable, contrast) is { } alone)
                {
                    yield return new(
                        covariate.Label,
                        contrast.Label,
                        alone,
                        RatioOf(description.Cox.Multivariable, contrast)
                    );
                }
            }
        }
    }

    private static Ratio? RatioOf(Dictionary<string, Coefficient> coefficients, Contrast contrast)
    {
        if (!coefficients.TryGetValue(contrast.Term, out var coefficient))
        {
            return null;
        }

        double At(double z) => Math.Exp(contrast.Multiple * (coefficient.Estimate + z * coefficient.Se!.Value));
        return new(At(0), At(-Curve.Z95), At(Curve.Z95));
    }
}
