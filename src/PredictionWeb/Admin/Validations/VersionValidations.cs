using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Validations;

/// <summary>A version's accuracy on one cohort. <c>CohortId</c> is that of the stored file, where it is known.</summary>
public sealed record Trial(Calculator Calculator, ValidationReport Report, string? CohortId, bool IsAttached = true)
{
    /// <summary>A trial run may be on patients of the fit, so it is never called external.</summary>
    public string Kind =>
        IsAttached || Report.Kind != ValidationKind.External ? AccuracyTable.Heading(Report.Kind) : "Trial run";
}

/// <summary>All that is known of a version's accuracy. <c>Calculator</c> has the attached validations in it, and <c>Origin</c> is the job that made it.</summary>
public sealed record VersionValidations(Calculator Calculator, Job? Origin, List<Job> Validations)
{
    public static async Task<VersionValidations> LoadAsync(VersionInfo version, VersionStore versions, JobStore jobs)
    {
        var validations = await jobs.SucceededAsync(ValidationJob.Kind.Name, version.Calculator, version.Version);
        return new(
            (await versions.RequireAsync(version.Calculator, version.Version)).With(validations),
            version.Job is null ? null : await jobs.FindAsync(version.Job),
            validations
        );
    }

    /// <summary>The fairest first: external, internal, then apparent; among equals, the newest.</summary>
    public List<Trial> All() =>
        [
            .. Validations
                .Select(job => new Trial(
                    Calculator,
                    job.ReportAs<ValidationReport>(),
                    job.CohortId,
                    job.RequestAs<LocalRequest>().Attach
                ))
                .Concat(
                    (Calculator.Validations ?? []).Select(report => new Trial(
                        Calculator,
                        report,
                        report.Kind == ValidationKind.External ? null : Origin?.CohortId
                    ))
                )
                .OrderByDescending(trial => trial.Report.Kind),
        ];
}
