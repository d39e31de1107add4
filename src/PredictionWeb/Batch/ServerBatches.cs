using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>What the batch route and the batch page share.</summary>
internal static class ServerBatches
{
    public const string TooLargeRemedy =
        $"Split or gzip the file, use 'predictionweb predict --patients', "
        + $"or raise {Limits.EnvironmentPrefix}Limits__{nameof(Limits.MaxBatchBytes)}.";

    /// <summary>Reads a batch within the limits that protect a server.</summary>
    public static PatientBatch Read(
        Calculator calculator,
        Stream file,
        double[]? times,
        Limits limits,
        CancellationToken cancellation
    )
    {
        var batch = new PatientBatch(
            calculator,
            file,
            times,
            limits with
            {
                Import = ImportLimitsOf(limits),
            },
            cancellation
        );
        var timeCount = batch.Columns.Times.Length;
        if ((long)batch.RowCount * timeCount > limits.MaxBatchPredictions)
        {
            throw new RefusalException(
                $"The batch asks for {Prose.Count(timeCount, "time")} for each of {batch.RowCount:N0} rows, "
                    + $"and their product may be at most {limits.MaxBatchPredictions:N0}. "
                    + "Ask for fewer times, split the file, "
                    + $"or raise {Limits.EnvironmentPrefix}Limits__{nameof(Limits.MaxBatchPredictions)}.",
                "times"
            );
        }

        return batch;
    }

    public static string FileName(Calculator calculator, string content) =>
        $"{Slug.Of(calculator.Name)}-v{calculator.Version}-{content}.csv";

    private static ImportLimits ImportLimitsOf(Limits limits)
    {
        var forBatches = limits.Import with
        {
            MaxWorkbookTextBytes = limits.MaxBatchWorkbookTextBytes,
            WorkbookTextSetting = nameof(Limits.MaxBatchWorkbookTextBytes),
        };
        return limits.MaxBatchUnpackedBytes < forBatches.MaxBytes
            ? forBatches with
            {
                MaxBytes = limits.MaxBatchUnpackedBytes,
                BytesSetting = nameof(Limits.MaxBatchUnpackedBytes),
            }
            : forBatches;
    }
}
