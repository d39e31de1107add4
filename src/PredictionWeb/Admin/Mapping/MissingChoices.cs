using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Asks for the choices that an unfinished recipe still needs, in the order of the page.</summary>
internal static class MissingChoices
{
    public static IEnumerable<string> Of(CohortMapping mapping) =>
        OfOutcome(mapping).Concat(OfPatientsAndCovariates(mapping.Recipe));

    public static IEnumerable<string> OfOutcome(CohortMapping mapping)
    {
        var outcome = mapping.Recipe.Outcome;
        string?[] requests =
        [
            OfTime(outcome.Time, "follow-up"),
            OfTime(outcome.Entry, "the time to entry"),
            OfStatus(mapping),
            .. outcome.Rules().Select(OfRule),
        ];
        return requests.OfType<string>();
    }

    public static IEnumerable<string> OfPatientsAndCovariates(Recipe recipe)
    {
        string?[] requests =
        [
            OfTime(recipe.Visits, "the time to the visit"),
            OfRule(recipe.Exclude),
            .. recipe.Covariates.Select(OfCovariate),
        ];
        return requests.OfType<string>();
    }

    public static string? OfRule(Rule? rule)
    {
        var unfinished = rule?.Conditions().Where(part => !Comparisons.IsFinished(part.Value)) ?? [];
        var column = unfinished.Select(part => part.Key).FirstOrDefault();
        return column is null ? null : $"Complete the condition on {Prose.Quote(column)}, or remove it.";
    }

    private static string? OfTime(TimeRecipe? time, string subject)
    {
        if (time is null)
        {
            return null;
        }

        var hasStart = time.Columns is not null || time.From is not null;
        if (!hasStart || time.EndColumns().Length == 0)
        {
            return $"Choose the columns that give the length of {subject}.";
        }

        return time is { Columns: not null, Unit: null } ? $"Choose the unit of {subject}." : null;
    }

    private static string? OfStatus(CohortMapping mapping)
    {
        var causes = mapping.Recipe.Outcome.Causes;
        if (Array.Find(causes, cause => cause.When.Alternatives.Count == 0) is { } withoutRule)
        {
            return $"Give the event {Prose.Quote(withoutRule.Label ?? withoutRule.Name)} a rule, or remove it.";
        }

        if (causes.Length > 0)
        {
            return null;
        }

        return mapping.StatusForm switch
        {
            StatusForm.Presence => "Choose the column that has a value only after the event.",
            StatusForm.Rules => "Add an event, and give it a rule.",
            _ when mapping.StatusColumns.Length == 0 => "Choose the column that says how follow-up ended.",
            _ => "Choose which status values are events.",
        };
    }

    private static string? OfCovariate(CovariateRecipe covariate)
    {
        var name = Prose.Quote(covariate.Label ?? covariate.Name);
        if (covariate.Onset is { } onset)
        {
            return OfTime(onset.Time, $"the time to {name}") ?? OfRule(onset.When);
        }

        if (covariate.Constant is "")
        {
            return $"Give the value of {name} that all patients have.";
        }

        var hasBothDates = covariate is { From: not null, To.Length: > 0 };
        return covariate.IsBetweenDates() && !hasBothDates ? $"Choose the two dates that give {name}." : null;
    }
}
