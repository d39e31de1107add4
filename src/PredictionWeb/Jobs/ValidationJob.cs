using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Storage;

namespace PredictionWeb.Jobs;

/// <summary>What a validation or a recalibration is asked to do.</summary>
/// <param name="Recipe">Left out, the file is read as the calculator's own cohort was.</param>
/// <param name="Attach">
/// False for a validation that the about page must not show, as on patients that the calculator may have been fitted
/// to.
/// </param>
public sealed record LocalRequest(
    Recipe? Recipe = null,
    string? Label = null,
    double[]? Times = null,
    bool Attach = true
);

/// <summary>
/// Validates a version on a cohort. A version's file never changes, so the job itself holds the result.
/// </summary>
internal static class ValidationJob
{
    public static JobKind Kind { get; } = new("validation", "Validation", job => $"admin/validations/{job.Id}", Run);

    public static ColumnMapping Mapping(this LocalRequest request, Calculator calculator) =>
        new(calculator, request.Recipe is { } recipe ? RecipeCheck.Checked(recipe) : null);

    /// <summary>The version with the validations that have been attached to it since it was stored.</summary>
    public static async Task<Calculator> ValidatedAsync(this JobStore jobs, Calculator version) =>
        version.With(await jobs.SucceededAsync(Kind.Name, version.Name, version.Version));

    public static Calculator With(this Calculator version, IEnumerable<Job> validations) =>
        validations
            .Where(job => job.RequestAs<LocalRequest>().Attach)
            .OrderBy(job => job.CreatedAt)
            .Aggregate(version, (calculator, job) => calculator.With(job.ReportAs<ValidationReport>()));

    private static JobOutput Run(JobInput input)
    {
        var request = input.Job.RequestAs<LocalRequest>();
        var mapping = request.Mapping(input.Calculator!);
        var table = input.ReadTable(mapping.Columns());
        return new(CalculatorValidator.Validate(table, mapping, request.Times, request.Label, input.Context));
    }
}
