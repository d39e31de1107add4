using PredictionWeb.Fitting.Methods;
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

    /// <summary>The part of the covariate's recoding that leads to one of these levels; null if none does.</summary>
    public static Dictionary<string, string[]>? RecodeWithin(this CovariateRecipe covariate, string[] levels)
    {
        var recode = covariate.Recode?.Where(rule => levels.Any(level => Prose.SameName(level, rule.Key))).ToList();
        return recode is { Count: > 0 } ? recode.ToDictionary() : null;
    }

    /// <summary>Adds every method that the covariates allow, and cross-validation.</summary>
    public static Recipe WithDefaultModels(this Recipe recipe)
    {
        var methods = MethodList.All.Where(method => method.Suits(recipe));
        return recipe with
        {
            Models = [.. methods.Select(method => method.DefaultOptions(recipe))],
            Validation = new(),
        };
    }

    /// <summary>Adds a model with the method's default options.</summary>
    public static Recipe Adding(this Recipe recipe, Method method)
    {
        var model = method.DefaultOptions(recipe);
        var name = UnusedName(model.Name, recipe.Models.Select(other => other.Name));
        return recipe with { Models = [.. recipe.Models, model with { Name = name }] };
    }

    /// <summary>Adds the covariate to the recipe and to every model.</summary>
    public static Recipe Adding(this Recipe recipe, CovariateRecipe covariate)
    {
        var models = recipe.Models.Select(model => model with { Covariates = [.. model.Covariates, covariate.Name] });
        return recipe with { Covariates = [.. recipe.Covariates, covariate], Models = [.. models], Example = null };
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

    private static bool AcceptSameValues(CovariateRecipe old, CovariateRecipe changed)
    {
        var isSameCovariate = changed.Name == old.Name && changed.Type == old.Type && changed.Column == old.Column;
        var hasSameLimits = changed.Min == old.Min && changed.Max == old.Max;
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
