using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Jobs;

/// <summary>Runs the treatment study of a recipe, which is the job's request.</summary>
internal static class EffectJob
{
    public static JobKind Kind { get; } =
        new(
            "effect",
            "Treatment study",
            job => $"admin/effects/{job.Id}",
            input =>
            {
                var recipe = EffectStudy.PartOf(RecipeCheck.Checked(input.Job.RequestAs<Recipe>()));
                return new(EffectStudy.Run(input.ReadTable(recipe.Columns()), recipe, input.Context));
            }
        );
}
