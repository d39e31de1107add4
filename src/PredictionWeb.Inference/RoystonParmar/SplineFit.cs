using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.RoystonParmar;

/// <summary>
/// Knots are in log years. The coefficients are the constant, the spline, the covariates, then each time-varying
/// effect.
/// </summary>
public sealed record SplineFit(double[] Knots, TimeVaryingEffect[] TimeVarying, Estimates Coefficients)
{
    public static string[] Terms(
        double[] knots,
        IEnumerable<string> designTerms,
        TimeVaryingEffect[] timeVarying,
        Func<string, Covariate> covariate
    )
    {
        List<string> terms = [Estimates.Intercept, .. RestrictedCubic.Terms("log(t)", knots.Length), .. designTerms];
        foreach (var effect in timeVarying)
        {
            foreach (var term in covariate(effect.Covariate).Terms())
            {
                terms.AddRange(RestrictedCubic.Terms(term + ":log(t)", effect.Knots.Length));
            }
        }

        return [.. terms];
    }

    /// <summary>
    /// For each design column whose effect varies: its own coefficient, the first of its spline's, and that spline's
    /// knots.
    /// </summary>
    public IEnumerable<(int Main, int First, double[] Knots)> VaryingColumns()
    {
        foreach (var effect in TimeVarying)
        {
            foreach (var (main, term) in Coefficients.Terms.Index())
            {
                var first = IsColumnOf(effect.Covariate, term)
                    ? Array.IndexOf(Coefficients.Terms, term + ":log(t)")
                    : -1;
                if (first >= 0)
                {
                    yield return (main, first, effect.Knots);
                }
            }
        }
    }

    public IEnumerable<double[]> AllKnots() => TimeVarying.Select(effect => effect.Knots).Prepend(Knots);

    private static bool IsColumnOf(string covariate, string term)
    {
        var isLevel = term.StartsWith(covariate + "=", StringComparison.Ordinal);
        var isSplineColumn = term.StartsWith(covariate + "[", StringComparison.Ordinal);
        return term == covariate || isLevel || isSplineColumn;
    }
}

public sealed record TimeVaryingEffect(string Covariate, double[] Knots);
