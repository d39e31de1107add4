using PredictionWeb.Fitting.Columns;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Mistakes that do not stop a fit but make its numbers wrong: a wrong unit of time, and impossible dates.
/// </summary>
internal static class Plausibility
{
    private const double LongestYears = 100;
    private const double OldestAge = 120;

    private static readonly string[] UnitWords = ["days", "weeks", "months", "years"];

    /// <summary>
    /// Refuses when most follow-up is longer than a lifetime. A few such rows, or a heading that names another unit,
    /// get a notice.
    /// </summary>
    public static void CheckFollowUp(OutcomeRecords outcome, RowAccount account)
    {
        var recipe = outcome.Recipe.Time;
        var time = outcome.FollowUp.Time;
        var rows = outcome.Rows;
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
                + $"first on line {account.Table.LineOf(first)} with {Prose.Years(time[first])}.";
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
            account.Note(Notice.DoubtfulFollowUp, message, outcome.Model);
        }

        foreach (var column in recipe.Columns ?? [])
        {
            CheckUnitInName(column, unit, outcome.Model, account);
        }
    }

    /// <summary>A date in the future is a slip, or a code for unknown.</summary>
    public static void CheckFutureDates(OutcomeRecords outcome, RowAccount account)
    {
        var followUp = outcome.FollowUp;
        if (!followUp.Recorded.IsOnCalendar)
        {
            return;
        }

        // It is already tomorrow in some time zones.
        var tomorrow = DateOnly.FromDateTime(DateTime.UtcNow).DayNumber + 1;
        bool EndsInFuture(int row) =>
            Math.Round(followUp.Recorded.Origin![row] + followUp.Time[row] * TimeReader.DaysPerYear) > tomorrow;

        var future = RowTally.Of(account.Table, outcome.Rows.Where(EndsInFuture));
        if (future.Count > 0)
        {
            account.Note(
                Notice.DoubtfulFollowUp,
                $"For {future.Patients}, the date in {Prose.Choices(outcome.Recipe.Time.EndColumns())} lies in the "
                    + "future. These rows are used unchanged. Correct them, or list a code for unknown under the "
                    + "time's 'missing'.",
                outcome.Model
            );
        }
    }

    /// <summary>Age plus follow-up shows a wrong unit where follow-up alone is still possible.</summary>
    public static void CheckAges(OutcomeRecords outcome, RowAccount account)
    {
        var time = outcome.FollowUp.Time;
        foreach (var age in outcome.Variables.Where(variable => IsAgeInYears(variable.Covariate)))
        {
            bool IsTooOld(int row) => time[row] <= LongestYears && age.Values[row] + time[row] > OldestAge;

            var tooOld = RowTally.Of(account.Table, outcome.Rows.Where(IsTooOld));
            if (tooOld.Count > 0)
            {
                account.Note(
                    Notice.DoubtfulFollowUp,
                    $"For {tooOld.Patients}, {Prose.Quote(age.Covariate.Name)} plus the follow-up in "
                        + $"{Prose.Choices(outcome.Recipe.Time.EndColumns())} is over {OldestAge} years. "
                        + "These rows are used unchanged. Check the units of both, and any code for unknown."
                );
            }
        }
    }

    private static bool IsAgeInYears(Covariate covariate)
    {
        var namesAge = ColumnName.Has(covariate.Name, "age âge alter edad idade");
        var namesOtherUnit = ColumnName.Has(covariate.Name, "days weeks months gestational");
        var isInYears = covariate.Unit is null || Units.Read(covariate.Unit, isSetApart: false) == "years";
        return covariate.Type == CovariateType.Number && namesAge && !namesOtherUnit && isInYears;
    }

    private static void CheckUnitInName(string column, string? unit, string? model, RowAccount account)
    {
        var named = ColumnName.Words(column).Intersect(UnitWords).ToList();
        if (named.Count == 1 && named[0] != unit)
        {
            var message =
                $"The name of {Prose.Quote(column)} says {named[0]}, but it is read in {unit}, as the recipe says. "
                + "Check the time's 'unit'.";
            account.Note(Notice.DoubtfulFollowUp, message, model);
        }
    }
}
