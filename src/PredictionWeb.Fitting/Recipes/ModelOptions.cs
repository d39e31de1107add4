using System.Text.Json.Serialization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.TwoTimeScales;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>One model of a recipe. Each method adds its own options and knows its fitter.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "method")]
[JsonDerivedType(typeof(DynamicRmtlOptions), "dynamicRmtl")]
[JsonDerivedType(typeof(LandmarkOptions), "landmark")]
[JsonDerivedType(typeof(RoystonParmarOptions), "roystonParmar")]
[JsonDerivedType(typeof(TwoTimeScalesOptions), "twoTimeScales")]
public abstract record ModelOptions
{
    [JsonPropertyOrder(-1)]
    public required string Name { get; init; }

    [JsonPropertyOrder(-1)]
    public string[] Covariates { get; init; } = [];

    /// <summary>Replaces the recipe's outcome, for a second endpoint.</summary>
    public OutcomeRecipe? Outcome { get; init; }

    /// <summary>
    /// A model whose survival this one's cannot truly exceed, as disease-free survival cannot exceed overall survival.
    /// </summary>
    public string? AtMost { get; init; }

    /// <summary>Whether the recipe asks for automatic tuning. It is set when the model is fitted, and is no key of its own.</summary>
    internal bool IsTuned { get; init; }

    /// <summary>Whether the model predicts from times after 0, and so can know what has happened by then.</summary>
    internal virtual bool ReadsOnsets => false;

    /// <summary>
    /// Refuses what is wrong whatever the data, and returns the options with names spelt as the recipe declares them.
    /// </summary>
    public abstract ModelOptions Checked(RecipeScope scope);

    /// <summary>Refuses options that are past a limit whatever the data.</summary>
    public virtual void RequireWithin(FitLimits limits) { }

    public abstract ModelFit Fit(Cohort cohort, FitContext context);

    /// <summary>
    /// The options for one fold of a cross-validation. Start from <c>this</c>, which the user asked for, and copy from
    /// <paramref name="wholeFit"/> only the grids that make every fold answer the same questions. Whatever else the
    /// whole fit chose has seen the patients that the fold leaves out, so the fold must choose it again.
    /// </summary>
    public abstract ModelOptions ForFold(ModelOptions wholeFit);

    /// <summary>
    /// The options after covariates were renamed, or removed where <paramref name="rename"/> gives null.
    /// Null if the model cannot do without a removed covariate.
    /// </summary>
    public virtual ModelOptions? Renaming(Func<string, string?> rename) =>
        this with
        {
            Covariates = Renamed(Covariates, rename),
        };

    /// <summary>The options after the causes of the model's outcome were edited.</summary>
    public virtual ModelOptions Following(CauseChange change) => this;

    protected static string[] Renamed(string[] names, Func<string, string?> rename) =>
        [.. names.Select(rename).OfType<string>()];
}

public enum Selection
{
    None,
    Backward,
}
