using PredictionWeb.Charts;

namespace PredictionWeb.Reports;

/// <summary>Numbers as a patient hears them: whole people, and years and months. Nothing is ever called certain.</summary>
internal static class Wording
{
    public static int People(double probability) => (int)Math.Round(100 * probability, MidpointRounding.AwayFromZero);

    public static string About(double probability) =>
        People(probability) switch
        {
            0 => "fewer than 1",
            100 => "more than 99",
            var count => $"about {count}",
        };

    public static string Count(int people) =>
        people switch
        {
            0 => "<1",
            100 => ">99",
            _ => $"{people}",
        };

    public static string Duration(double years)
    {
        var (whole, months) = Math.DivRem((int)Math.Round(12 * years, MidpointRounding.AwayFromZero), 12);
        return whole + months == 0
            ? "under a month"
            : string.Join(
                ' ',
                new[] { (whole, "year"), (months, "month") }
                    .Where(part => part.Item1 > 0)
                    .Select(part => Prose.Count(part.Item1, part.Item2))
            );
    }

    public static string Value(double value, Measure measure) =>
        measure switch
        {
            Measure.Probability => Count(People(value)) + "%",
            Measure.Years => Duration(value),
            _ => Figures.Value(value, measure),
        };

    /// <summary>A difference with its direction: "4 more", "2 months less".</summary>
    public static string Difference(double value, Measure measure) =>
        measure == Measure.Probability
            ? People(Math.Abs(value)) is > 0 and var people
                ? $"{people} {(value > 0 ? "more" : "fewer")}"
                : $"under 1 {(value > 0 ? "more" : "fewer")}"
            : $"{Duration(Math.Abs(value))} {(value > 0 ? "more" : "less")}";

    /// <summary>An interval, kept short: "72 to 79%", "3 to 5 months", "1.7 to 2.4 years".</summary>
    public static string Range(double lower, double upper, Measure measure, string percent = "%") =>
        measure switch
        {
            Measure.Probability => $"{Count(People(lower))} to {Count(People(upper))}{percent}",
            Measure.Years when upper < 1.5 =>
                $"{Math.Floor(12 * lower + 0.5)} to {Prose.Count(Math.Max(Math.Floor(12 * upper + 0.5), 1), "month")}",
            Measure.Years => $"{lower:0.0} to {upper:0.0} years",
            _ => $"{Value(lower, measure)} to {Value(upper, measure)}",
        };

    public static string Level(string level) =>
        level.Replace("<=", "≤", StringComparison.Ordinal).Replace(">=", "≥", StringComparison.Ordinal);

    public static bool MeansWithout(string level) => Prose.SameName(level, "no") || Prose.SameName(level, "none");
}

/// <summary>A curve's value at one time.</summary>
public sealed record Point(double Estimate, double? Lower, double? Upper)
{
    public static Point? Of(Curve? curve, double time) =>
        curve?.IndexOf(time) is >= 0 and var i ? new(curve.Estimate[i], curve.Lower?[i], curve.Upper?[i]) : null;
}
