using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Jobs;

/// <summary>Runs the treatment study of a recipe, which is the job's request.</summary>
internal static class EffectJob
{
    public static JobKind Kind { get; } = new("effect", "Treatment study", job => $"admin/effects/{job.Id}", Run);

    private static JobOutput Run(JobInput input)
    {
        var recipe = EffectStudy.PartOf(RecipeCheck.Checked(input.Job.RequestAs<Recipe>()));
        var table = input.ReadTable(recipe.Columns());
        return new(EffectStudy.Run(table, recipe, input.Context));
    }
}
