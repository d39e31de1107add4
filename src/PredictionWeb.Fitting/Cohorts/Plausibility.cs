using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>Mistakes that a fit would survive, and so turn into wrong numbers: a wrong unit of time, and patients who count twice.</summary>
internal static class Plausibility
{
    private const double LongestYears = 100;
    private const int TooManyForChance = 20;

    /// <summary>Refuses when most of the rows outlast a lifetime. A few that do, or a heading that names another unit, get a notice.</summary>
    public static void CheckFollowUp(
        TimeRecipe recipe,
        double[] time,
        int[] rows,
        Table table,
        string? model,
        List<Notice> notices
    )
    {
        var columns = Prose.List(recipe.AllColumns().Select(Prose.Quote));
        var unit = recipe.Columns is null ? null : recipe.Unit.ToString()!.ToLowerInvariant();
        if (Array.FindAll(rows, row => time[row] > LongestYears) is [var first, ..] longest)
        {
            var finding =
                $"Follow-up in {columns}{(unit is null ? "" : $", read as {unit},")} is over {LongestYears} years in {Prose.Count(longest.Length, "row")}, "
                + $"first on line {table.LineOf(first)} with {Prose.Years(time[first])}.";
            notices.Add(
                2 * longest.Length > rows.Length
                    ? throw new RefusalException(
                        $"{finding} Correct the columns or the 'unit' of the recipe's 'time'.",
                        "outcome.time"
                    )
                    : new(
                        Notice.DoubtfulFollowUp,
                        $"{finding} These rows are used as they stand. Correct them or the 'unit', or list a code for unknown under the time's 'missing'.",
                        model
                    )
            );
        }

        foreach (var column in recipe.Columns ?? [])
        {
            if (
                ColumnName.Words(column).Intersect(["days", "weeks", "months", "years"]).ToList() is [var named]
                && named != unit
            )
            {
                notices.Add(
                    new(
                        Notice.DoubtfulFollowUp,
                        $"The name of {Prose.Quote(column)} says {named}, but it is read in {unit}, as the recipe says. Check the time's 'unit'.",
                        model
                    )
                );
            }
        }
    }

    /// <summary>Equal patients stand together in a cohort, so a file with two rows for each shows as an unbroken run of pairs.</summary>
    public static void CheckDoubling(Cohort cohort, List<Notice> notices)
    {
        bool IsPair(int first) =>
            cohort.Time[first] == cohort.Time[first + 1]
            && cohort.Cause[first] == cohort.Cause[first + 1]
            && cohort.Variables.All(variable => variable.Values[first] == variable.Values[first + 1]);
        if (
            cohort.Count % 2 == 0
            && Enumerable.Range(0, cohort.Count / 2).All(pair => IsPair(2 * pair))
            && cohort.Time.Distinct().Count() >= TooManyForChance
        )
        {
            notices.Add(
                new(
                    Notice.RepeatedPatients,
                    "Every row used has a twin with the same values. If the file has several rows for each patient, "
                        + "such as one for each treatment, the intervals are too narrow: keep one row a patient, by 'exclude' or in the file."
                )
            );
        }
    }
}
