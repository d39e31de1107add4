using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.TwoTimeScales;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Changes to one part of a recipe, carried through to the models that name that part.</summary>
internal static class RecipeEdits
{
    /// <summary>The name, with a number after it if it is taken.</summary>
    public static string Unused(string name, IEnumerable<string> taken) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(number => number == 1 ? name : name + number)
            .First(own => !taken.Any(other => Prose.SameName(own, other)));

    /// <summary>The covariate joins every model.</summary>
    public static Recipe Adding(this Recipe recipe, CovariateRecipe covariate) =>
        recipe with
        {
            Covariates = [.. recipe.Covariates, covariate],
            Models =
            [
                .. recipe.Models.Select(model => model with { Covariates = [.. model.Covariates, covariate.Name] }),
            ],
            Example = null,
        };

    /// <summary>Replaces a covariate, or with null removes it.</summary>
    public static Recipe Replacing(this Recipe recipe, CovariateRecipe old, CovariateRecipe? changed)
    {
        string? Renamed(string name) => Prose.SameName(name, old.Name) ? changed?.Name : name;
        string[] All(string[] names) => [.. names.Select(Renamed).OfType<string>()];
        var models = recipe.Models.Select(model =>
            (model with { Covariates = All(model.Covariates) }) switch
            {
                DynamicRmtlOptions own => own with { CensoringStrata = All(own.CensoringStrata) },
                RoystonParmarOptions own => own with
                {
                    TimeVarying =
                    [
                        .. own
                            .TimeVarying.Where(effect => Renamed(effect.Covariate) is not null)
                            .Select(effect => effect with { Covariate = Renamed(effect.Covariate)! }),
                    ],
                },
                TwoTimeScalesOptions own => Renamed(own.Age) is { } age
                    ? own with
                    {
                        Age = age,
                        Strata = All(own.Strata),
                    }
                    : null,
                var own => own,
            }
        );
        var sameForm =
            changed is not null
            && (changed.Name, changed.Type, changed.Column, changed.Min, changed.Max)
                == (old.Name, old.Type, old.Column, old.Min, old.Max)
            && (changed.Levels ?? []).ToHashSet().SetEquals(old.Levels ?? []);
        return recipe.WithModels(models) with
        {
            Covariates =
            [
                .. recipe.Covariates.Select(own => own.Name == old.Name ? changed : own).OfType<CovariateRecipe>(),
            ],
            Example = sameForm ? recipe.Example : null,
            Effect =
                recipe.Effect is { } effect && Renamed(effect.Treatment) is { } treatment
                    ? effect with
                    {
                        Treatment = treatment,
                        Confounders = All(effect.Confounders),
                    }
                    : null,
        };
    }

    /// <summary>Null stands for a model that is removed.</summary>
    public static Recipe WithModels(this Recipe recipe, IEnumerable<ModelOptions?> models)
    {
        var kept = models.OfType<ModelOptions>().ToList();
        return recipe with
        {
            Models =
            [
                .. kept.Select(model =>
                    kept.Exists(other => other.Name == model.AtMost) ? model : model with { AtMost = null }
                ),
            ],
        };
    }

    /// <summary>A model of a cause that has gone takes the first, and survival is split by cause once there are several.</summary>
    public static Recipe WithOutcome(this Recipe recipe, OutcomeRecipe outcome)
    {
        var (before, after) = (recipe.Outcome.Causes, outcome.Causes);
        string? Follow(string? name) =>
            after
                .FirstOrDefault(cause =>
                    cause.Name == name
                    || ReferenceEquals(cause.When, before.FirstOrDefault(old => old.Name == name)?.When)
                )
                ?.Name;
        var models = recipe.Models.Select(model =>
            model switch
            {
                DynamicRmtlOptions { Outcome: null } own => own with
                {
                    Cause = Follow(own.Cause) ?? after.FirstOrDefault()?.Name,
                },
                RoystonParmarOptions { Outcome: null } own when (before.Length > 1) != (after.Length > 1) => own with
                {
                    ByCause = after.Length > 1,
                },
                _ => model,
            }
        );
        return recipe with
        {
            Outcome = outcome,
            Models = [.. models],
            Effect = recipe.Effect is { } effect ? effect with { Cause = Follow(effect.Cause) } : null,
        };
    }
}
