using Microsoft.AspNetCore.Components;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>Fields for one covariate of the recipe, whether it is for a new calculator or an existing one.</summary>
public abstract class CovariatePart : MappingPart
{
    /// <summary>The covariate's name in the recipe.</summary>
    [Parameter, EditorRequired]
    public string Name { get; set; } = "";

    /// <summary>Null once the covariate has been removed or renamed.</summary>
    protected CovariateRecipe? Covariate => Recipe.FindCovariate(Name);

    protected void Edit(Func<CovariateRecipe, CovariateRecipe> change)
    {
        if (Covariate is { } covariate)
        {
            Mapping.Change(Recipe.Replacing(covariate, change(covariate)));
        }
    }
}
