using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>When and how each patient's follow-up ended.</summary>
public sealed record OutcomeRecipe
{
    public required TimeRecipe Time { get; init; }

    /// <summary>When observation began; left out, at time 0.</summary>
    public TimeRecipe? Entry { get; init; }

    /// <summary>A row counts under the first cause that it matches.</summary>
    public required CauseRecipe[] Causes { get; init; }

    public Rule? Censored { get; init; }

    /// <summary>Completes "71 of 100 are ...", such as "alive".</summary>
    public string? EventFree { get; init; }

    /// <summary>The rules of the causes, then the rule for censoring.</summary>
    public IEnumerable<Rule> Rules() => Causes.Select(cause => cause.When).Concat(Censored is null ? [] : [Censored]);

    public IEnumerable<string> StatusColumns() => Rules().SelectMany(rule => rule.Columns()).Distinct();

    public IEnumerable<string> Columns() => [.. Time.AllColumns(), .. StatusColumns(), .. Entry?.AllColumns() ?? []];

    public IEnumerable<string> ValuesListedFor(string column)
    {
        var conditions = Rules().SelectMany(rule => rule.Conditions());
        var onColumn = conditions.Where(part => CellText.Key(part.Key) == CellText.Key(column));
        return onColumn.SelectMany(part => part.Value.Values ?? []);
    }

    public bool HasDelayedEntry() => Entry is not null || Time.Since is not null;

    /// <summary>
    /// The columns that by themselves tell when or how follow-up ended. A column that only qualifies a rule does not.
    /// </summary>
    public IEnumerable<string> Revealing()
    {
        var onOneColumn = Rules().SelectMany(rule => rule.Alternatives).Where(conditions => conditions.Count == 1);
        return Time.EndColumns().Concat(onOneColumn.SelectMany(conditions => conditions.Keys));
    }

    public Outcome Describe() =>
        new([.. Causes.Select(cause => new Cause(cause.Name, cause.Label ?? cause.Name))], EventFree ?? "event-free");
}

public sealed record CauseRecipe(string Name, Rule When, string? Label = null);
