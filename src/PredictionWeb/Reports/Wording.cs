using PredictionWeb.Charts;

namespace PredictionWeb.Reports;

/// <summary>Numbers as a patient hears them: whole people, and years and months. Nothing is called certain.</summary>
internal static class Wording
{
    public const int MonthsPerYear = 12;

    /// <summary>An interval that ends before this many years is given in months.</summary>
    private const double MonthsUpToYears = 1.5;

    /// <summary>Whole people out of 100.</summary>
    public static int People(double probability) => (int)Math.Round(100 * probability, MidpointRounding.AwayFromZero);

    public static int Months(double years) => (int)Math.Round(MonthsPerYear * years, MidpointRounding.AwayFromZero);

    /// <summary>
    /// The value that <see cref="Value"/> shows: whole people, whole months, or a ratio to two decimals.
    /// </summary>
    public static double Rounded(double value, Measure measure)
    {
        var steps = StepsPerUnit(measure);
        return Math.Round(steps * value, MidpointRounding.AwayFromZero) / steps;
    }

    /// <summary>How many of the smallest steps that are shown make 1.</summary>
    public static int StepsPerUnit(Measure measure) => measure == Measure.Years ? MonthsPerYear : 100;

    public static string About(double probability)
    {
        var people = People(probability);
        return people switch
        {
            0 => "fewer than 1",
            100 => "more than 99",
            _ => $"about {people}",
        };
    }

    public static string Count(int people) =>
        people switch
        {
            0 => "<1",
            100 => ">99",
            _ => $"{people}",
        };

    public static string Duration(double years)
    {
        var (wholeYears, months) = Math.DivRem(Months(years), MonthsPerYear);
        return (wholeYears, months) switch
        {
            (> 0, > 0) => $"{Prose.Count(wholeYears, "year")} {Prose.Count(months, "month")}",
            (> 0, _) => Prose.Count(wholeYears, "year"),
            (_, > 0) => Prose.Count(months, "month"),
            _ => "under a month",
        };
    }

    public static string Value(double value, Measure measure) =>
        measure switch
        {
            Measure.Probability => Count(People(value)) + "%",
            Measure.Years => Duration(value),
            _ => Figures.Value(value, measure),
        };

    /// <summary>The size of a difference: "4 in 100", "2 months".</summary>
    public static string Size(double value, Measure measure) =>
        measure == Measure.Probability ? $"{People(value)} in 100" : Value(value, measure);

    /// <summary>A difference with its direction: "4 more", "2 months less".</summary>
    public static string Difference(double value, Measure measure)
    {
        var size = Math.Abs(value);
        if (measure != Measure.Probability)
        {
            return $"{Duration(size)} {(value > 0 ? "more" : "less")}";
        }

        var people = People(size);
        var direction = value > 0 ? "more" : "fewer";
        return people > 0 ? $"{people} {direction}" : $"under 1 {direction}";
    }

    /// <summary>An interval, kept short: "72 to 79%", "3 to 5 months", "1.7 to 2.4 years".</summary>
    public static string Range(double lower, double upper, Measure measure, string percent = "%") =>
        measure switch
        {
            Measure.Probability => $"{Count(People(lower))} to {Count(People(upper))}{percent}",
            Measure.Years when upper < MonthsUpToYears => RangeInMonths(lower, upper),
            Measure.Years => $"{lower:0.0} to {upper:0.0} years",
            _ => $"{Value(lower, measure)} to {Value(upper, measure)}",
        };

    /// <summary>
    /// " (72 to 79%)", to follow an estimate. Empty where there is no interval, or where all of it is below 1% or above
    /// 99%, which the estimate already says.
    /// </summary>
    public static string RangeInBrackets(Point point, Measure measure)
    {
        if (point is not { Lower: { } lower, Upper: { } upper })
        {
            return "";
        }

        var isWithinEstimate = measure == Measure.Probability && (People(upper) == 0 || People(lower) == 100);
        return isWithinEstimate ? "" : $" ({Range(lower, upper, measure)})";
    }

    /// <summary>"75% (72 to 79%)".</summary>
    public static string WithRange(Point point, Measure measure) =>
        Value(point.Estimate, measure) + RangeInBrackets(point, measure);

    /// <summary>A range of a covariate's values, with readable ends: "26.3 to 78.4".</summary>
    public static string Between(Interval values)
    {
        var readable = Rounding.Within(values);
        return $"{Prose.Number(readable.From)} to {Prose.Number(readable.To)}";
    }

    /// <summary>Round limits around a range of a covariate's values: "between 50 and 110 years".</summary>
    public static string PublicLimits(Covariate covariate, Interval values)
    {
        var limits = PublicValues.Around(covariate, values);
        return $"between {Prose.Number(limits.From)} and {covariate.Describe(limits.To)}";
    }

    /// <summary>"recurrence or death".</summary>
    public static string AnyCause(Outcome outcome) => Prose.List(outcome.Causes.Select(cause => cause.Label), "or");

    /// <summary>The covariates' titles within a sentence.</summary>
    public static string Titles(IEnumerable<Covariate> covariates, string conjunction = "and") =>
        Prose.List(covariates.Select(covariate => Prose.Lower(covariate.Title)), conjunction);

    public static string CohortAndCaution(About about) =>
        about.Cohort is null ? about.Caution ?? "" : $"{about.Cohort.TrimEnd('.')}. {about.Caution}";

    public static string Level(string level) =>
        level.Replace("<=", "≤", StringComparison.Ordinal).Replace(">=", "≥", StringComparison.Ordinal);

    public static bool MeansWithout(string level) => Prose.SameName(level, "no") || Prose.SameName(level, "none");

    private static string RangeInMonths(double lower, double upper) =>
        $"{Months(lower)} to {Prose.Count(Math.Max(Months(upper), 1), "month")}";
}
