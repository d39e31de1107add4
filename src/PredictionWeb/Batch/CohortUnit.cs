using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>
/// Tells the cohort's unit from the calculator's, where a recipe divided a column and kept its name: "age" may then
/// hold days, as in the cohort's file, or years, as in the template.
/// </summary>
internal static class CohortUnit
{
    /// <summary>So many patients have about the cohort's average.</summary>
    private const int RowsToShowUnit = 20;

    /// <summary>A patient may lie outside the cohort's range, but hardly by this factor.</summary>
    private const double Slack = 2;

    /// <summary>Whether the numbers make sense only once they are divided.</summary>
    public static bool IsShownBy(Column column, NumberCell[] cells, Covariate covariate, double divisor)
    {
        var values = column.Codes.Select(code => cells[code].Value).Where(double.IsFinite).ToList();
        if (values.Count >= RowsToShowUnit && covariate.Average is { Value: > 0 } average)
        {
            double DistanceFromAverage(double mean) => Math.Abs(Math.Log(mean / average.Value));

            // A single typing error must not move the mean.
            var trimmed = values.Order().Skip(values.Count / 50).SkipLast((values.Count / 50) + 1).Average();
            return DistanceFromAverage(trimmed / divisor) < DistanceFromAverage(trimmed);
        }

        if (covariate.Observed is not { } seen)
        {
            return false;
        }

        var lowest = Math.Min(seen.From / Slack, seen.From * Slack);
        var highest = Math.Max(seen.To / Slack, seen.To * Slack);
        bool IsPlausible(double value) => value >= lowest && value <= highest;

        return values.Count(value => IsPlausible(value / divisor)) > values.Count(IsPlausible);
    }
}
