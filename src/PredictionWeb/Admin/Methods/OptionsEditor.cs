using Microsoft.AspNetCore.Components;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Methods;

/// <summary>
/// The base of each method's editor. An editor shows the choices that change the question, and puts the others under
/// "Advanced options".
/// </summary>
public abstract class OptionsEditor<TOptions> : MappingPart
    where TOptions : ModelOptions
{
    protected const string FromData = "From the data";

    /// <summary>The model's name in the recipe.</summary>
    [Parameter, EditorRequired]
    public string Name { get; set; } = "";

    /// <summary>The model's current options.</summary>
    protected TOptions Options { get; private set; } = default!;

    protected Cause[] Causes => (Options.Outcome ?? Recipe.Outcome).Describe().Causes;

    protected string? SelectionHelp => Recipe.IsTuned ? "It has no effect while the models are tuned." : null;

    /// <summary>An onset is not known at time 0, so most models cannot read one.</summary>
    protected bool IsKnown(CovariateRecipe covariate) => covariate.Onset is null || Options.ReadsOnsets;

    protected override void OnChanged()
    {
        // A removed model keeps its last options until its editor is removed too.
        Options = Recipe.Models.OfType<TOptions>().FirstOrDefault(model => model.Name == Name) ?? Options;
        base.OnChanged();
    }

    protected void Set(TOptions changed) =>
        Mapping.ChooseModels(Recipe.WithModels(Recipe.Models.Select(model => model.Name == Name ? changed : model)));
}
