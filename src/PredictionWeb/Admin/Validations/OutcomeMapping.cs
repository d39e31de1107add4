using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Validations;

/// <summary>One of a calculator's outcomes, whether the file records it, and in which columns.</summary>
public sealed class OutcomeMapping(Model[] models, CohortMapping mapping)
{
    public Model[] Models => models;

    public CohortMapping Mapping => mapping;

    public Outcome Outcome => models[0].Outcome;

    public string Label => Prose.List(Outcome.Causes.Select(cause => cause.Label));

    public bool IsRecorded { get; set; }

    public bool HasSameCausesAs(OutcomeRecipe recipe) =>
        recipe.Causes.Length == Outcome.Causes.Length && recipe.Causes.All(cause => Outcome.IndexOf(cause.Name) >= 0);
}
