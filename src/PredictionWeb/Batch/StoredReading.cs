using System.Text.Json;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Batch;

/// <summary>
/// The parts of a calculator's recipe that say how its cohort's covariates were read. The rest is not needed, and is
/// not checked.
/// </summary>
internal sealed class StoredReading(Calculator calculator)
{
    private readonly CovariateRecipe[] covariates = Part<CovariateRecipe[]>(calculator, "covariates") ?? [];

    private readonly DateOrder? dateOrder = Part<TimeRecipe>(calculator, "outcome", "time")?.DateOrder;

    /// <summary>The column that names a patient.</summary>
    public string? Patient { get; } = Part<string>(calculator, "patient");

    public TimeRecipe? Visits { get; } = Part<TimeRecipe>(calculator, "visits");

    public CovariateRecipe RecipeOf(Covariate covariate)
    {
        var stored = Array.Find(covariates, recipe => Prose.SameName(recipe.Name, covariate.Name));
        return stored is null
            ? new() { Name = covariate.Name, Type = covariate.Type }
            : stored with
            {
                DateOrder = stored.DateOrder ?? dateOrder,
            };
    }

    private static T? Part<T>(Calculator calculator, params string[] path)
        where T : class
    {
        var part = calculator.Recipe.GetValueOrDefault();
        foreach (var key in path)
        {
            if (part.ValueKind != JsonValueKind.Object || !part.TryGetProperty(key, out part))
            {
                return null;
            }
        }

        return part.ValueKind == JsonValueKind.Null ? null : StrictJson.Read<T>(part, "calculator's recipe");
    }
}
