using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Mistakes that do not stop a fit but make its numbers wrong: a wrong unit of time, and patients who count twice.
/// </summary>
internal static class Plausibility
{
    private const double LongestYears = 100;
    private const int TooManyForChance = 20;

    private static readonly string[] UnitWords = ["days", "weeks", "months", "years"];

    /// <summary>
    /// Refuses when most follow-up is longer than a lifetime. A few such rows, or a heading that names another unit,
    /// get a notice.
    /// </summary>
    public static void CheckFollowUp(
        TimeRecipe recipe,
        double[] time,
        int[] rows,
        Table table,
        string? model,
        List<Notice> notices
    )
    {
        var unit = recipe.Columns is null ? null : recipe.Unit.ToString()!.ToLowerInvariant();
        var tooLong = Array.FindAll(rows, row => time[row] > LongestYears);
        if (tooLong.Length > 0)
        {
            var columns = Prose.List(recipe.AllColumns().Select(Prose.Quote));
            var reading = unit is null ? "" : $", read as {unit},";
            var first = tooLong[0];
            var finding =
                $"Follow-up in {columns}{reading} is over {LongestYears} years "
                + $"in {Prose.Count(tooLong.Length, "row")}, "
                + $"first on line {table.LineOf(first)} with {Prose.Years(time[first])}.";
            var isMostRows = 2 * tooLong.Length > rows.Length;
            if (isMostRows)
            {
                throw new RefusalException(
                    $"{finding} Correct the columns or the 'unit' of the recipe's 'time'.",
                    "outcome.time"
                );
            }

            var message =
                $"{finding} These rows are used unchanged. "
                + "Correct them or the 'unit', or list a code for unknown under the time's 'missing'.";
            notices.Add(new(Notice.DoubtfulFollowUp, message, model));
        }

        foreach (var column in recipe.Columns ?? [])
        {
            CheckUnitInName(column, unit, model, notices);
        }
    }

    /// <summary>
    /// Equal patients are adjacent in a cohort, so a file with two rows for each shows as an unbroken run of pairs.
    /// </summary>
    public static void CheckDoubling(Cohort cohort, List<Notice> notices)
    {
        bool IsPair(int first) =>
            cohort.Time[first] == cohort.Time[first + 1]
            && cohort.Cause[first] == cohort.Cause[first + 1]
            && cohort.Variables.All(variable => variable.Values[first] == variable.Values[first + 1]);

        var isAllPairs = cohort.Count % 2 == 0 && Enumerable.Range(0, cohort.Count / 2).All(pair => IsPair(2 * pair));
        if (isAllPairs && cohort.Time.Distinct().Count() >= TooManyForChance)
        {
            var message =
                "Every row used has a duplicate with the same values. If the file has several rows for each patient, "
                + "such as one for each treatment, the confidence intervals are too narrow. "
                + "Keep one row per patient, by 'exclude' or in the file.";
            notices.Add(new(Notice.RepeatedPatients, message));
        }
    }

    private static void CheckUnitInName(string column, string? unit, string? model, List<Notice> notices)
    {
        var named = ColumnName.Words(column).Intersect(UnitWords).ToList();
        if (named.Count == 1 && named[0] != unit)
        {
            var message =
                $"The name of {Prose.Quote(column)} says {named[0]}, but it is read in {unit}, as the recipe says. "
                + "Check the time's 'unit'.";
            notices.Add(new(Notice.DoubtfulFollowUp, message, model));
        }
    }
}
