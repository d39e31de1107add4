using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Validations;

/// <summary>A version's accuracy on one cohort. <c>CohortId</c> names the stored file, where that is known.</summary>
public sealed record CohortValidation(
    Calculator Calculator,
    ValidationReport Report,
    string? CohortId,
    bool IsAttached = true
)
{
    /// <summary>A test run may include patients of the fit, so it is never called external.</summary>
    public bool IsTestRun => !IsAttached && Report.Kind == ValidationKind.External;

    public string Heading => IsTestRun ? "Test run" : AccuracyTable.Heading(Report.Kind);

    /// <summary>The result of a validation job that succeeded.</summary>
    public static CohortValidation Of(Calculator calculator, Job job) =>
        new(calculator, job.ReportAs<ValidationReport>(), job.CohortId, job.RequestAs<LocalRequest>().Attach);
}

/// <summary>
/// All that is known of a version's accuracy. <c>Calculator</c> includes the attached validations, and <c>Origin</c>
/// is the job that made it.
/// </summary>
public sealed record VersionValidations(Calculator Calculator, Job? Origin, List<Job> Validations)
{
    public static async Task<VersionValidations> LoadAsync(VersionInfo version, VersionStore versions, JobStore jobs)
    {
        var validations = await jobs.SucceededAsync(ValidationJob.Kind.Name, version.Calculator, version.Version);
        var calculator = await versions.RequireAsync(version.Calculator, version.Version);
        var origin = version.Job is null ? null : await jobs.FindAsync(version.Job);
        return new(calculator.With(validations), origin, validations);
    }

    /// <summary>The least biased first: external, internal, then apparent. Among equals, the newest is first.</summary>
    public List<CohortValidation> All()
    {
        var fromJobs = Validations.Select(job => CohortValidation.Of(Calculator, job));
        var fromFile = (Calculator.Validations ?? []).Select(InCalculatorFile);
        return [.. fromJobs.Concat(fromFile).OrderByDescending(validation => validation.Report.Kind)];
    }

    private CohortValidation InCalculatorFile(ValidationReport report) =>
        new(Calculator, report, report.Kind == ValidationKind.External ? null : Origin?.CohortId);
}
