using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Jobs;

/// <summary>Fits a recipe, which is the job's request, and ends in a draft.</summary>
internal static class FitJob
{
    public static JobKind Kind { get; } = new("fit", "Fit", job => $"admin/fits/{job.Id}", Run);

    private static JobOutput Run(JobInput input)
    {
        var recipe = RecipeCheck.Checked(input.Job.RequestAs<Recipe>());
        CalculatorFitter.RequireFittable(recipe, input.Context.Limits);
        var table = input.ReadTable(recipe.Columns());
        var (calculator, report) = CalculatorFitter.Fit(table, recipe, input.Job.Calculator!, input.Context);
        return new(report, calculator);
    }
}
