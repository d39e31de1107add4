using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>A recipe with every method that its data can carry, and the reason for each that is left out.</summary>
public sealed record ModelProposal(Recipe Recipe, IReadOnlyList<string> Decisions)
{
    public static ModelProposal For(Table table, Recipe recipe)
    {
        var methods = MethodList.All.ToLookup(method => method.Suits(recipe));
        var proposed = recipe with
        {
            Tuning = recipe.Tuning ?? TuningMode.Automatic,
            IncompleteRows = recipe.IncompleteRows ?? IncompleteRows.Impute,
            Validation = recipe.Validation ?? new(),
            Models = [.. methods[true].Select(method => method.DefaultOptions(recipe))],
        };
        return new(proposed, [.. methods[false].Select(method => $"{method.Title} is left out: it needs an age.")]);
    }
}
