using PredictionWeb.Fitting.Recalibration;

namespace PredictionWeb.Jobs;

/// <summary>Gives a version a cohort's baselines, and ends in a draft.</summary>
internal static class RecalibrationJob
{
    public static JobKind Kind { get; } =
        new("recalibration", "Recalibration", job => $"admin/recalibrations/{job.Id}", Run);

    private static JobOutput Run(JobInput input)
    {
        var request = input.Job.RequestAs<LocalRequest>();
        var mapping = request.Mapping(input.Calculator!);
        var table = input.ReadTable(mapping.Columns());
        var (calculator, report) = Recalibrator.Recalibrate(table, mapping, request.Label, input.Context);
        return new(report, calculator);
    }
}
