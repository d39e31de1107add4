using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Review;

/// <summary>The remedies that change a recipe, and so need a new fit.</summary>
internal static class Remedies
{
    /// <summary>The words on the remedy's button; null if it does not change the recipe by itself.</summary>
    public static string? ButtonOf(Remedy remedy) =>
        remedy.Kind switch
        {
            RemedyKind.Validate => "Fit with cross-validation",
            RemedyKind.Tune => "Fit with automatic tuning",
            RemedyKind.RemoveCovariate => "Remove this covariate",
            RemedyKind.MergeLevels => "Merge these levels",
            _ => null,
        };

    /// <summary>What the remedy acts on, for a finding that names several covariates or levels.</summary>
    public static string? SubjectOf(Remedy remedy)
    {
        if (remedy.Covariate is null)
        {
            return null;
        }

        var covariate = Prose.Quote(remedy.Covariate);
        return remedy.Levels is null ? covariate : $"{Prose.List(remedy.Levels.Select(Prose.Quote))} of {covariate}";
    }

    /// <summary><paramref name="fitted"/> gives the levels, which the recipe may have left to the data.</summary>
    public static Recipe Apply(Remedy remedy, Recipe recipe, Calculator fitted)
    {
        switch (remedy.Kind)
        {
            case RemedyKind.Validate:
                return recipe with { Validation = new() };
            case RemedyKind.Tune:
                return recipe with { Tuning = TuningMode.Automatic };
            case RemedyKind.RemoveCovariate:
                return recipe.Replacing(CovariateOf(remedy, recipe), null);
            case RemedyKind.MergeLevels:
                var covariate = CovariateOf(remedy, recipe);
                var levels = fitted.Covariate(covariate.Name).Levels!;
                return recipe.Replacing(covariate, Merged(covariate, levels, remedy.Levels!));
            default:
                throw new ArgumentException($"{remedy.Kind} does not change a recipe.", nameof(remedy));
        }
    }

    private static CovariateRecipe CovariateOf(Remedy remedy, Recipe recipe) =>
        recipe.Covariates.First(covariate => Prose.SameName(covariate.Name, remedy.Covariate!));

    private static CovariateRecipe Merged(CovariateRecipe covariate, string[] levels, string[] merging)
    {
        bool IsMerged(string level) => merging.Any(other => Prose.SameName(other, level));

        var recode = covariate.Recode ?? [];
        var recodedValues = recode.Values.SelectMany(values => values).ToList();

        // A level also takes the cells that spell its name, unless the recoding gives those a level.
        var names = merging.Where(level => !recodedValues.Exists(value => Prose.SameName(value, level)));
        var mergedValues = recode.Where(rule => IsMerged(rule.Key)).SelectMany(rule => rule.Value);

        var mergedLevel = RecipeEdits.UnusedName(string.Join(" or ", merging), levels);
        var newRecode = recode.Where(rule => !IsMerged(rule.Key)).ToDictionary();
        newRecode[mergedLevel] = [.. names, .. mergedValues];
        var newLevels = levels.Select(level => IsMerged(level) ? mergedLevel : level).Distinct();
        return covariate with { Levels = [.. newLevels], Recode = newRecode };
    }
}
