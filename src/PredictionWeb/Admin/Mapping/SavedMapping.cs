using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>What is saved of a <see cref="CohortMapping"/>.</summary>
public sealed record SavedMapping(Recipe Recipe, string[]? StatusColumns = null)
{
    public static SavedMapping Of(CohortMapping mapping) => new(mapping.Recipe, mapping.StatusColumns);
}
