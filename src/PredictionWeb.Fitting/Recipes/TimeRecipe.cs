using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

public enum TimeUnit
{
    Days,
    Months,
    Years,
}

/// <summary>
/// Follow-up, either from <c>Columns</c> (the first with a value counts) or between the dates <c>From</c> and
/// <c>To</c>.
/// </summary>
public sealed record TimeRecipe
{
    public string[]? Columns { get; init; }

    public TimeUnit? Unit { get; init; }

    public string? From { get; init; }

    public string? To { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Further codes for an unknown follow-up, such as SEER's 9999.</summary>
    public string[]? Missing { get; init; }

    public string[] AllColumns() => Columns ?? [From!, To!];
}
