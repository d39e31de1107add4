using PredictionWeb.Fitting.Recalibration;

namespace PredictionWeb.Jobs;

/// <summary>Gives a version a cohort's baselines, and ends in a draft.</summary>
internal static class RecalibrationJob
{
    public static JobKind Kind { get; } =
        new(
            "recalibration",
            "Recalibration",
            job => $"admin/recalibrations/{job.Id}",
            input =>
            {
                var request = input.Job.RequestAs<LocalRequest>();
                var mapping = request.Mapping(input.Calculator!);
                var (calculator, report) = Recalibrator.Recalibrate(
                    input.ReadTable(mapping.Columns()),
                    mapping,
                    request.Label,
                    input.Context
                );
                return new(report, calculator);
            }
        );
}
