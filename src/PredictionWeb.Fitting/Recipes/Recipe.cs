using System.Text.Json;
using PredictionWeb.Fitting.Cohorts;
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

    /// <summary>Left out, <see cref="TuningMode.None"/>.</summary>
    public TuningMode? Tuning { get; init; }

    /// <summary>Left out, <see cref="Recipes.IncompleteRows.Exclude"/>.</summary>
    public IncompleteRows? IncompleteRows { get; init; }

    /// <summary>The column that names a patient, in a file with several rows for each.</summary>
    public string? Patient { get; init; }

    /// <summary>The time of each of a patient's rows.</summary>
    public TimeRecipe? Visits { get; init; }

    public required OutcomeRecipe Outcome { get; init; }

    public Rule? Exclude { get; init; }

    public CovariateRecipe[] Covariates { get; init; } = [];

    public ModelOptions[] Models { get; init; } = [];

    public EffectOptions? Effect { get; init; }

    /// <summary>Asks for cross-validation; left out, there is none.</summary>
    public ValidationOptions? Validation { get; init; }

    /// <summary>The form's example patient; left out, the cohort's medians and commonest levels.</summary>
    public Dictionary<string, string>? Example { get; init; }

    internal bool IsTuned => Tuning == TuningMode.Automatic;

    internal bool Imputes => IncompleteRows == Recipes.IncompleteRows.Impute;

    public static Recipe Read(ReadOnlyMemory<byte> json) => Read(StrictJson.Parse(json, "recipe"));

    public static Recipe Read(JsonElement json) => RecipeCheck.Checked(StrictJson.Read<Recipe>(json, "recipe"));

    /// <summary>One of the models, with the recipe's settings for all of them.</summary>
    public ModelOptions ForFitting(ModelOptions model) => model with { IsTuned = IsTuned };

    public string[] CovariateNames() => [.. Covariates.Select(covariate => covariate.Name)];

    public JsonElement ToJson() => JsonSerializer.SerializeToElement(this, JsonFormat.Compact);

    /// <summary>The recipe's outcome, then those that models have of their own.</summary>
    public IEnumerable<OutcomeRecipe> Outcomes() =>
        Models.Select(model => model.Outcome).OfType<OutcomeRecipe>().Prepend(Outcome);

    /// <summary>The times of the outcomes, entries, visits and onsets.</summary>
    public IEnumerable<TimeRecipe> AllTimes()
    {
        var followUp = Outcomes().SelectMany(outcome => new[] { outcome.Time, outcome.Entry });
        var onsets = Covariates.Select(covariate => covariate.Onset?.Time);
        return followUp.Concat(onsets).Append(Visits).OfType<TimeRecipe>();
    }

    public IEnumerable<Rule> AllRules()
    {
        Rule?[] rules =
        [
            .. Outcomes().SelectMany(outcome => outcome.Rules()),
            Exclude,
            Validation?.HoldOut,
            .. Covariates.Select(covariate => covariate.Onset?.When),
        ];
        return rules.OfType<Rule>();
    }

    /// <summary>Every column of the file that the recipe reads.</summary>
    public WantedColumns Columns()
    {
        string?[] columns =
        [
            .. Outcomes().SelectMany(outcome => outcome.Columns()),
            .. AllRules().SelectMany(rule => rule.Columns()),
            .. Covariates.SelectMany(covariate => covariate.Columns()),
            .. Visits?.AllColumns() ?? [],
            Patient,
        ];
        var ruleValues = AllRules().SelectMany(rule => rule.Values());
        var covariateValues = Covariates.SelectMany(covariate => covariate.Values());
        return new(columns.OfType<string>(), ruleValues.Concat(covariateValues))
        {
            AlsoKeeps = Patient is null ? RepeatedPatients.MayIdentify : null,
        };
    }
}

/// <summary>Whether the data choose each covariate's shape and how far its effect is shrunk.</summary>
public enum TuningMode
{
    None,
    Automatic,
}

/// <summary>What happens to a patient who lacks a covariate.</summary>
public enum IncompleteRows
{
    Exclude,
    Impute,
}
