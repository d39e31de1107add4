using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>How the forms show the rules of an outcome.</summary>
public enum StatusForm
{
    /// <summary>A meaning for each value of one or two columns.</summary>
    Values,

    /// <summary>One event, which happened if any of some columns has a value.</summary>
    Presence,

    /// <summary>The rules themselves. This form can show every outcome.</summary>
    Rules,
}

internal static class StatusForms
{
    private const int MostStatusColumns = 2;

    /// <summary>The simplest form that shows the outcome's rules whole.</summary>
    public static StatusForm Of(OutcomeRecipe outcome)
    {
        var listsValues = outcome.Rules().SelectMany(rule => rule.Conditions()).All(part => part.Value.Test is null);
        var columnCount = outcome.StatusColumns().DistinctBy(CellText.Key).Count();
        if (listsValues && columnCount <= MostStatusColumns)
        {
            return StatusForm.Values;
        }

        return IsByPresence(outcome) ? StatusForm.Presence : StatusForm.Rules;
    }

    public static OutcomeRecipe WithoutStatus(this OutcomeRecipe outcome) =>
        outcome with
        {
            Causes = [],
            Censored = null,
            EventFree = null,
        };

    /// <summary>A value in any of the columns then means the cause, and all other rows are censored.</summary>
    public static OutcomeRecipe ByPresence(this OutcomeRecipe outcome, CauseRecipe cause, string[] columns)
    {
        var anyPresent = Rule.AnyOf(columns.Select(column => Rule.Of(column, Comparisons.Create(Comparison.Present))));
        if (anyPresent is null)
        {
            return outcome.WithoutStatus();
        }

        var allAbsent = new Rule(columns.ToDictionary(column => column, _ => Comparisons.Create(Comparison.Absent)));
        return outcome with { Causes = [cause with { When = anyPresent }], Censored = allAbsent };
    }

    private static bool IsByPresence(OutcomeRecipe outcome)
    {
        if (outcome is not { Causes: [var cause], Censored.Alternatives: [var censored] })
        {
            return false;
        }

        static bool AsksForValue(Dictionary<string, Condition> conditions) =>
            conditions.Count == 1 && conditions.Values.Single().Test?.Present == true;

        var censorsAbsent = censored.Values.All(condition => condition.Test?.Present == false);
        var namesSameColumns = !censored.Keys.Except(cause.When.Columns()).Any();
        return cause.When.Alternatives.All(AsksForValue) && censorsAbsent && namesSameColumns;
    }
}
