using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Changes to one part of a recipe, carried through to the models that name that part.</summary>
internal static class RecipeEdits
{
    /// <summary>The name, with a number after it if it is taken.</summary>
    public static string UnusedName(string name, IEnumerable<string> taken)
    {
        var takenNames = taken.ToList();
        var candidate = name;
        for (var number = 2; takenNames.Exists(other => Prose.SameName(candidate, other)); number++)
        {
            candidate = name + number;
        }

        return candidate;
    }

    public static CovariateRecipe? FindCovariate(this Recipe recipe, string name) =>
        recipe.Covariates.FirstOrDefault(covariate => Prose.SameName(covariate.Name, name));

    public static bool IsOnset(this Recipe recipe, string name) => recipe.FindCovariate(name)?.Onset is not null;

    /// <summary>The part of the covariate's recoding that leads to one of these levels; null if none does.</summary>
    public static Dictionary<string, string[]>? RecodeWithin(this CovariateRecipe covariate, string[] levels)
    {
        var recode = covariate.Recode?.Where(rule => levels.Any(level => Prose.SameName(level, rule.Key))).ToList();
        return recode is { Count: > 0 } ? recode.ToDictionary() : null;
    }

    /// <summary>Adds the model, under an unused name.</summary>
    public static Recipe Adding(this Recipe recipe, ModelOptions model)
    {
        var name = UnusedName(model.Name, recipe.Models.Select(other => other.Name));
        return (recipe with { Models = [.. recipe.Models, model with { Name = name }] }).WithOnsetsWhereKnown();
    }

    /// <summary>Adds the covariate, under an unused name, to the recipe and to every model that can read it.</summary>
    public static Recipe Adding(this Recipe recipe, CovariateRecipe covariate)
    {
        var name = UnusedName(covariate.Name, recipe.CovariateNames());
        var added = covariate.Renamed(name);
        var readers = added.Onset is null ? recipe.Models : recipe.ModelsForOnset();
        ModelOptions Extended(ModelOptions model) =>
            readers.Contains(model) ? model with { Covariates = [.. model.Covariates, name] } : model;

        return recipe with
        {
            Covariates = [.. recipe.Covariates, added],
            Models = [.. recipe.Models.Select(Extended)],
            Example = null,
        };
    }

    public static Recipe WithFollowUp(this Recipe recipe, TimeRecipe time) =>
        recipe with
        {
            Outcome = recipe.Outcome with { Time = time },
        };

    /// <summary>Visits belong to patients, so they are removed with the column that names them.</summary>
    public static Recipe WithPatient(this Recipe recipe, string? column) =>
        (column is null ? recipe.WithVisits(null) : recipe) with
        {
            Patient = column,
        };

    /// <summary>Without visits, no covariate is updated.</summary>
    public static Recipe WithVisits(this Recipe recipe, TimeRecipe? visits)
    {
        var withoutUpdates = recipe.Covariates.Select(covariate => covariate with { Updated = null });
        return recipe with { Visits = visits, Covariates = visits is null ? [.. withoutUpdates] : recipe.Covariates };
    }

    /// <summary>Replaces a covariate, or with null removes it.</summary>
    public static Recipe Replacing(this Recipe recipe, CovariateRecipe old, CovariateRecipe? changed)
    {
        string? Rename(string name) => Prose.SameName(name, old.Name) ? changed?.Name : name;
        var models = recipe.Models.Select(model => model.Renaming(Rename));
        var covariates = recipe.Covariates.Select(covariate => covariate.Name == old.Name ? changed : covariate);
        var exampleStillFits = changed is not null && AcceptSameValues(old, changed);
        return recipe.WithModels(models) with
        {
            Covariates = [.. covariates.OfType<CovariateRecipe>()],
            Example = exampleStillFits ? recipe.Example : null,
            Effect = RenamedEffect(recipe.Effect, Rename),
        };
    }

    /// <summary>
    /// Says where the file holds a covariate of an existing calculator, or with null that it does not.
    /// </summary>
    public static Recipe Locating(this Recipe recipe, string name, CovariateRecipe? located)
    {
        var others = recipe.Covariates.Where(covariate => !Prose.SameName(covariate.Name, name));
        return recipe with { Covariates = located is null ? [.. others] : [.. others, located] };
    }

    /// <summary>Null stands for a model that is removed. References to a removed model are cleared.</summary>
    public static Recipe WithModels(this Recipe recipe, IEnumerable<ModelOptions?> models)
    {
        var kept = models.OfType<ModelOptions>().ToList();
        ModelOptions WithValidBound(ModelOptions model) =>
            kept.Exists(other => other.Name == model.AtMost) ? model : model with { AtMost = null };
        return recipe with { Models = [.. kept.Select(WithValidBound)] };
    }

    public static Recipe WithoutModel(this Recipe recipe, string name) =>
        recipe.WithModels(recipe.Models.Where(model => model.Name != name));

    /// <summary>Replaces the outcome. A model that has an outcome of its own does not change.</summary>
    public static Recipe WithOutcome(this Recipe recipe, OutcomeRecipe outcome)
    {
        var change = new CauseChange(recipe.Outcome.Causes, outcome.Causes);
        return recipe with
        {
            Outcome = outcome,
            Models = [.. recipe.Models.Select(model => model.Outcome is null ? model.Following(change) : model)],
            Effect = recipe.Effect is { } effect ? effect with { Cause = change.Follow(effect.Cause) } : null,
        };
    }

    /// <summary>
    /// The landmark models. If some of them read an onset already, the others are left to answer without one.
    /// </summary>
    private static ModelOptions[] ModelsForOnset(this Recipe recipe)
    {
        var capable = Array.FindAll(recipe.Models, model => model.ReadsOnsets);
        var withOnset = Array.FindAll(capable, model => model.Covariates.Any(recipe.IsOnset));
        return withOnset.Length > 0 ? withOnset : capable;
    }

    /// <summary>Takes onsets out of the models that predict from time 0.</summary>
    private static Recipe WithOnsetsWhereKnown(this Recipe recipe)
    {
        string? UnlessOnset(string name) => recipe.IsOnset(name) ? null : name;
        return recipe.WithModels(
            recipe.Models.Select(model => model.ReadsOnsets ? model : model.Renaming(UnlessOnset))
        );
    }

    private static bool AcceptSameValues(CovariateRecipe old, CovariateRecipe changed)
    {
        var isSameCovariate = changed.Name == old.Name && changed.Type == old.Type && changed.Column == old.Column;
        var hasSameLimits = changed.Min == old.Min && changed.Max == old.Max && changed.DivideBy == old.DivideBy;
        var hasSameLevels = (changed.Levels ?? []).ToHashSet().SetEquals(old.Levels ?? []);
        return isSameCovariate && hasSameLimits && hasSameLevels;
    }

    /// <summary>A treatment study is removed with its treatment.</summary>
    private static EffectOptions? RenamedEffect(EffectOptions? effect, Func<string, string?> rename)
    {
        if (effect is null || rename(effect.Treatment) is not { } treatment)
        {
            return null;
        }

        return effect with
        {
            Treatment = treatment,
            Confounders = [.. effect.Confounders.Select(rename).OfType<string>()],
        };
    }
}
