using System.Text.Json;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>How to read a cohort, and what to fit to it. What is left out gets a default drawn from the data.</summary>
public sealed record Recipe
{
    public string? Title { get; init; }

    public About? About { get; init; }

    public required OutcomeRecipe Outcome { get; init; }

    public Dictionary<string, string[]>? Exclude { get; init; }

    public CovariateRecipe[] Covariates { get; init; } = [];

    public ModelOptions[] Models { get; init; } = [];

    public EffectOptions? Effect { get; init; }

    /// <summary>Asks for cross-validation; left out, there is none.</summary>
    public ValidationOptions? Validation { get; init; }

    /// <summary>The form's example patient; left out, the cohort's medians and commonest levels.</summary>
    public Dictionary<string, string>? Example { get; init; }

    public static Recipe Read(ReadOnlyMemory<byte> json) => Read(StrictJson.Parse(json, "recipe"));

    public static Recipe Read(JsonElement json) => RecipeCheck.Checked(StrictJson.Read<Recipe>(json, "recipe"));

    public string[] CovariateNames() => [.. Covariates.Select(covariate => covariate.Name)];

    public JsonElement ToJson() => JsonSerializer.SerializeToElement(this, JsonFormat.Compact);

    /// <summary>The recipe's outcome, then those that models have of their own.</summary>
    public IEnumerable<OutcomeRecipe> Outcomes() =>
        Models.Select(model => model.Outcome).OfType<OutcomeRecipe>().Prepend(Outcome);

    /// <summary>Every column of the file that the recipe reads.</summary>
    public WantedColumns Columns() =>
        new(
            Outcomes()
                .SelectMany(outcome => outcome.Columns())
                .Concat(Exclude?.Keys.AsEnumerable() ?? [])
                .Concat(Covariates.Select(covariate => covariate.Column ?? covariate.Name)),
            Outcomes()
                .SelectMany(outcome => outcome.Rules())
                .Append(Exclude ?? [])
                .SelectMany(rule => rule.Values)
                .SelectMany(values => values)
                .Concat(Covariates.SelectMany(covariate => covariate.Values()))
        );
}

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

    /// <summary>The columns that by themselves tell when or how follow-up ended. A column that only qualifies a rule does not.</summary>
    public IEnumerable<string> Revealing() =>
        (Time.Columns ?? [Time.To!]).Concat(Rules().Where(rule => rule.Count == 1).SelectMany(rule => rule.Keys));

    public Outcome Describe() =>
        new([.. Causes.Select(cause => new Cause(cause.Name, cause.Label ?? cause.Name))], EventFree ?? "event-free");
}

public sealed record CauseRecipe(string Name, Dictionary<string, string[]> When, string? Label = null);

public enum TimeUnit
{
    Days,
    Months,
    Years,
}

/// <summary>Follow-up, either from <c>Columns</c> (the first with a value counts) or between the dates <c>From</c> and <c>To</c>.</summary>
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

public sealed record CovariateRecipe
{
    public required string Name { get; init; }

    public required CovariateType Type { get; init; }

    public string? Column { get; init; }

    public string? Label { get; init; }

    public string? Help { get; init; }

    public string[]? Missing { get; init; }

    public bool? Treatment { get; init; }

    public string? Unit { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public Transform? Transform { get; init; }

    /// <summary>Degrees of freedom of a restricted cubic spline.</summary>
    public int? Spline { get; init; }

    public double[]? Cuts { get; init; }

    public string[]? Levels { get; init; }

    /// <summary>Each level's values in the file.</summary>
    public Dictionary<string, string[]>? Recode { get; init; }

    public IEnumerable<string> Values() =>
        [.. Levels ?? [], .. Missing ?? [], .. Recode?.Values.SelectMany(values => values) ?? []];
}
