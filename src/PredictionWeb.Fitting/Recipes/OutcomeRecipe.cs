namespace PredictionWeb.Fitting.Recipes;

/// <summary>A rule maps columns to values, and a row matches when every column named has one of its values.</summary>
public sealed record OutcomeRecipe
{
    public required TimeRecipe Time { get; init; }

    /// <summary>A row counts under the first cause that it matches.</summary>
    public required CauseRecipe[] Causes { get; init; }

    public Dictionary<string, string[]>? Censored { get; init; }

    /// <summary>Completes "71 of 100 are ...", such as "alive".</summary>
    public string? EventFree { get; init; }

    public IEnumerable<Dictionary<string, string[]>> Rules() =>
        Causes.Select(cause => cause.When).Concat(Censored is null ? [] : [Censored]);

    public IEnumerable<string> Columns() => Time.AllColumns().Concat(Rules().SelectMany(rule => rule.Keys));

    /// <summary>
    /// The columns that by themselves tell when or how follow-up ended. A column that only qualifies a rule does not.
    /// </summary>
    public IEnumerable<string> Revealing() =>
        (Time.Columns ?? [Time.To!]).Concat(Rules().Where(rule => rule.Count == 1).SelectMany(rule => rule.Keys));

    public Outcome Describe() =>
        new([.. Causes.Select(cause => new Cause(cause.Name, cause.Label ?? cause.Name))], EventFree ?? "event-free");
}

public sealed record CauseRecipe(string Name, Dictionary<string, string[]> When, string? Label = null);
