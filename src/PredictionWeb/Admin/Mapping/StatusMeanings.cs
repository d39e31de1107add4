using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Mapping;

/// <summary>
/// A recipe's rules, seen as one meaning for each status value of the file. Meanings are always read from the rules,
/// so the page shows what a fit will do. The rules must suit <see cref="StatusForm.Values"/>.
/// </summary>
public sealed class StatusMeanings(Recipe recipe, string[] columns, IReadOnlyList<Cells> statuses)
{
    public const string Censored = "censored";
    public const string Excluded = "excluded";
    public const string NewEvent = "new event";

    private Rule[] Exclusions => recipe.Exclude?.Split() ?? [];

    public static string Event(string cause) => "event:" + cause;

    public static bool IsMissing(Cells status) => status.Values.Any(value => MissingValues.IsMissing(value));

    /// <summary>The status's meaning; null if no rule covers it.</summary>
    public string? Of(Cells status)
    {
        if (Matches(recipe.Exclude, status))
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
        return RecipeWith(wanted, causes);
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
        var otherExclusions = Exclusions.Where(exclusion => !statuses.Any(status => Matches(exclusion, status)));
        return recipe.WithOutcome(outcome) with { Exclude = Rule.AnyOf([.. otherExclusions, RuleFor(Excluded)]) };
    }

    /// <summary>
    /// One list of values for each column, unless their combinations include another status. Then the rule has an
    /// alternative for each value of the first column.
    /// </summary>
    private Rule? RuleCovering(List<Cells> covered)
    {
        if (covered.Count == 0)
        {
            return null;
        }

        var rule = AllCombinationsOf(covered);
        var coversOthers = statuses.Except(covered).Any(status => Matches(rule, status));
        var byFirstColumn = covered.GroupBy(status => CellText.Key(status.Values[0]));
        return coversOthers ? Rule.AnyOf(byFirstColumn.Select(AllCombinationsOf)) : rule;
    }

    private Rule AllCombinationsOf(IEnumerable<Cells> covered)
    {
        var values = new Dictionary<string, string[]>();
        foreach (var (index, column) in columns.Index())
        {
            values[column] = [.. covered.Select(status => status.Values[index]).DistinctBy(CellText.Key)];
        }

        return Rule.Of(values);
    }

    private bool Matches(Rule? rule, Cells status)
    {
        bool MeetsAll(Dictionary<string, Condition> conditions) =>
            conditions.All(part => HasAnyOf(status, part.Key, part.Value.Values ?? []));
        return rule is not null && rule.Alternatives.Any(MeetsAll);
    }

    private bool HasAnyOf(Cells status, string column, string[] values)
    {
        var index = Array.FindIndex(columns, name => CellText.Key(name) == CellText.Key(column));
        return index >= 0 && values.Any(value => CellText.Key(value) == CellText.Key(status.Values[index]));
    }
}
