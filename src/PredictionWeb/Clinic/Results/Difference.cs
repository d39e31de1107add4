using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>
/// How a scenario differs from the reference scenario, in words that agree with their rounded values.
/// </summary>
internal static class Difference
{
    public static Sentence Of(Quantity quantity, Scenario scenario)
    {
        var reference = quantity.Outlook.Reference;
        var isSameAsReference = scenario.Patient.Values.SequenceEqual(reference.Patient.Values);
        if (isSameAsReference || quantity.At(reference) is not { } from || quantity.At(scenario) is not { } to)
        {
            return new("–");
        }

        var measure = quantity.Look.Measure;
        var shown = Wording.Rounded(to.Estimate, measure) - Wording.Rounded(from.Estimate, measure);
        var interval = Interval(quantity, scenario, to.Estimate - from.Estimate, shown);
        if (Wording.Rounded(shown, measure) == 0)
        {
            return new("", "about the same", interval);
        }

        var unit = measure == Measure.Probability ? " in 100" : "";
        return new("", Wording.Difference(shown, measure), unit + interval);
    }

    /// <summary>
    /// The width comes from the joint covariance. The interval lies around the difference of the values as they are
    /// predicted, which a bound may have lowered, and is widened if rounding took the difference outside it.
    /// </summary>
    private static string Interval(Quantity quantity, Scenario scenario, double exact, double shown)
    {
        var reference = quantity.Outlook.Reference.Patient;
        var curve = Predictor.Difference(quantity.Model, quantity.Curve, reference, scenario.Patient, [quantity.Time]);
        if (Point.Of(curve, quantity.Time) is not { Lower: { } lower, Upper: { } upper })
        {
            return "";
        }

        var margin = (upper - lower) / 2;
        return $" ({Range(Math.Min(exact - margin, shown), Math.Max(exact + margin, shown), quantity.Look.Measure)})";
    }

    /// <summary>The limits are given with their directions only if the interval includes 0.</summary>
    private static string Range(double lower, double upper, Measure measure)
    {
        if (lower > 0)
        {
            return Wording.Range(lower, upper, measure, percent: "");
        }

        if (upper < 0)
        {
            return Wording.Range(-upper, -lower, measure, percent: "");
        }

        return $"{Limit(lower, measure)} to {Limit(upper, measure)}";
    }

    private static string Limit(double limit, Measure measure) => limit == 0 ? "0" : Wording.Difference(limit, measure);
}
