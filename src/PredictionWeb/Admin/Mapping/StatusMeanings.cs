using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>
/// A recipe's rules, seen as one meaning for each status value of the file. Meanings are always read from the rules,
/// so the page shows what a fit will do.
/// </summary>
public sealed class StatusMeanings(Recipe recipe, string[] columns, IReadOnlyList<Cells> statuses)
{
    public const string Censored = "censored";
    public const string Excluded = "excluded";
    public const string NewEvent = "new event";

    /// <summary>A recipe has one rule for excluding rows, and it may be in use on other columns.</summary>
    public bool CanExclude =>
        recipe.Exclude is null || recipe.Exclude.AsValues()?.Keys.All(name => IndexOf(name) >= 0) == true;

    public static string Event(string cause) => "event:" + cause;

    public static bool IsMissing(Cells status) => status.Values.Any(value => MissingValues.IsMissing(value));

    /// <summary>The status's meaning; null if no rule covers it.</summary>
    public string? Of(Cells status)
    {
        if (CanExclude && Matches(recipe.Exclude, status))
        {
            return Excluded;
        }

        if (recipe.Outcome.Causes.FirstOrDefault(cause => Matches(cause.When, status)) is { } matching)
        {
            return Event(matching.Name);
        }

        return Matches(recipe.Outcome.Censored, status) ? Censored : null;
    }

    /// <summary>The statuses that still need a meaning.</summary>
    public List<Cells> Unassigned() => [.. statuses.Where(status => Of(status) is null && !IsMissing(status))];

    /// <summary>The recipe in which the chosen statuses have this meaning, and the others keep theirs.</summary>
    public Recipe With(IReadOnlyList<Cells> chosen, string? meaning)
    {
        var causes = recipe.Outcome.Causes.ToList();
        if (meaning == NewEvent)
        {
            var cause = EventNames.NewCause(chosen, recipe.Outcome);
            causes.Add(cause);
            meaning = Event(cause.Name);
        }

        var wanted = statuses.ToDictionary(status => status, status => chosen.Contains(status) ? meaning : Of(status));
        var changed = RecipeWith(wanted, causes);

        var result = new StatusMeanings(changed, columns, statuses);
        var decided = statuses.Where(status => wanted[status] is not null || chosen.Contains(status));
        if (decided.FirstOrDefault(status => result.Of(status) != wanted[status]) is { } altered)
        {
            throw new RefusalException(
                $"That would also change the meaning of {Prose.Quote(altered.Text)}, because a rule covers every "
                    + "combination of its values. Set that one first, or add a single status column to the file."
            );
        }

        return changed;
    }

    /// <summary>Writes a rule for each meaning. A cause that has no status is removed.</summary>
    private Recipe RecipeWith(Dictionary<Cells, string?> meanings, List<CauseRecipe> causes)
    {
        Rule? RuleFor(string meaning) => RuleCovering([.. statuses.Where(status => meanings[status] == meaning)]);

        var causesWithRules = new List<CauseRecipe>();
        foreach (var cause in causes)
        {
            if (RuleFor(Event(cause.Name)) is { } rule)
            {
                causesWithRules.Add(cause with { When = rule });
            }
        }

        var outcome = recipe.Outcome with { Causes = [.. causesWithRules], Censored = RuleFor(Censored) };
        outcome = outcome with { EventFree = EventNames.EventFreeAfterEdit(recipe.Outcome, outcome) };
        return recipe.WithOutcome(outcome) with { Exclude = CanExclude ? RuleFor(Excluded) : recipe.Exclude };
    }

    private Rule? RuleCovering(List<Cells> covered)
    {
        if (covered.Count == 0)
        {
            return null;
        }

        var rule = new Dictionary<string, string[]>();
        foreach (var (index, column) in columns.Index())
        {
            rule[column] = [.. covered.Select(status => status.Values[index]).DistinctBy(CellText.Key)];
        }

        return Rule.Of(rule);
    }

    private bool Matches(Rule? rule, Cells status) =>
        rule?.AsValues() is { Count: > 0 } values && values.All(part => HasAnyOf(status, part.Key, part.Value));

    private bool HasAnyOf(Cells status, string column, string[] values)
    {
        var index = IndexOf(column);
        return index >= 0 && values.Any(value => CellText.Key(value) == CellText.Key(status.Values[index]));
    }

    private int IndexOf(string name) => Array.FindIndex(columns, column => CellText.Key(column) == CellText.Key(name));
}
