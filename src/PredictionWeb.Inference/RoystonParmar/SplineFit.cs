using System.Text.Json.Serialization;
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
            var varying = covariate(effect.Covariate);
            foreach (var term in varying.Terms().Take(effect.Columns(varying.Width)))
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

    /// <summary>Each design column's β + spline(log t) at one time.</summary>
    public Estimates EffectsAt(double time, string[] designTerms)
    {
        var size = Coefficients.Terms.Length;
        double[][] weights = [.. designTerms.Select((_, column) => TimePowers.Unit(Knots.Length + column, size))];
        foreach (var (main, first, knots) in VaryingColumns())
        {
            RestrictedCubic.Evaluate(Math.Log(time), knots, weights[main - Knots.Length].AsSpan(first));
        }

        return Coefficients.Combined(designTerms, weights);
    }

    public IEnumerable<double[]> AllKnots() => TimeVarying.Select(effect => effect.Knots).Prepend(Knots);

    private static bool IsColumnOf(string covariate, string term)
    {
        var isLevel = term.StartsWith(covariate + "=", StringComparison.Ordinal);
        var isSplineColumn = term.StartsWith(covariate + "[", StringComparison.Ordinal);
        return term == covariate || isLevel || isSplineColumn;
    }
}

public sealed record TimeVaryingEffect(string Covariate, double[] Knots)
{
    /// <summary>Whether only the straight-line part of a number's effect varies, as under tuning.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool LinearOnly { get; init; }

    /// <summary>How many of the covariate's design columns vary, from the first on.</summary>
    public int Columns(int width) => LinearOnly ? Math.Min(width, 1) : width;
}
