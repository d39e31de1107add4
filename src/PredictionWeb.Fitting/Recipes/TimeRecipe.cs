using System.Text.Json.Serialization;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Recipes;

public enum TimeUnit
{
    Days,
    Weeks,
    Months,
    Years,
}

/// <summary>
/// A time since the start of follow-up, either from <c>Columns</c> or from <c>From</c> to <c>To</c>. These two hold
/// dates, or with a <c>Unit</c> numbers such as ages. Of several columns, the first with a value counts.
/// </summary>
public sealed record TimeRecipe
{
    public string[]? Columns { get; init; }

    public TimeUnit? Unit { get; init; }

    public string? From { get; init; }

    [JsonConverter(typeof(OneOrSeveral))]
    [JsonForms(typeof(string), typeof(string[]))]
    public string[]? To { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Further codes for an unknown follow-up, such as SEER's 9999.</summary>
    public string[]? Missing { get; init; }

    /// <summary>Only follow-up after this date counts.</summary>
    public DateOnly? Since { get; init; }

    /// <summary>Everybody is censored at this date.</summary>
    public DateOnly? Until { get; init; }

    /// <summary>With the order of day and month of another time, unless it has one.</summary>
    public TimeRecipe WithOrderOf(TimeRecipe other) => this with { DateOrder = DateOrder ?? other.DateOrder };

    /// <summary>False only if both name the column that they count from, and these differ.</summary>
    public bool SharesOriginWith(TimeRecipe other) =>
        From is null || other.From is null || CellText.Key(From) == CellText.Key(other.From);

    /// <summary>The columns that say when the time ends.</summary>
    public string[] EndColumns() => Columns ?? To ?? [];

    public string[] AllColumns() => Columns is null && From is not null ? [From, .. EndColumns()] : EndColumns();
}
