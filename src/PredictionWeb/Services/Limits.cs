using PredictionWeb.Fitting;
using PredictionWeb.Import;

namespace PredictionWeb.Services;

/// <summary>The bounds on files and fits. Each can be set as <c>PREDICTIONWEB_Limits__Name</c>.</summary>
public sealed record Limits(ImportLimits Import, FitLimits Fit)
{
    public const string EnvironmentPrefix = "PREDICTIONWEB_";

    /// <summary>
    /// The largest table of patients that the server takes. It is held in memory, so that no patient's values reach a
    /// disk.
    /// </summary>
    public int MaxBatchBytes { get; init; } = 100 << 20;

    /// <summary>Left out, it is also at least <see cref="MaxBatchBytes"/>.</summary>
    public long MaxBatchUnpackedBytes { get; init; } = 256 << 20;

    /// <summary>A workbook's table of text cells and its styles, which are held in memory.</summary>
    public long MaxBatchWorkbookTextBytes { get; init; } = 32 << 20;

    /// <summary>A batch's rows multiplied by its times, which decide the size of the answer.</summary>
    public int MaxBatchPredictions { get; init; } = 5_000_000;

    /// <summary>How long an upload or a download may stall before it is ended.</summary>
    public int BatchIdleSeconds { get; init; } = 30;

    /// <summary>How long the server waits in all for the caller during one upload or download.</summary>
    public int BatchTransferSeconds { get; init; } = 600;

    /// <summary>The batches that may wait for a turn.</summary>
    public int BatchQueueLength { get; init; } = 32;

    /// <summary>The costly predictions that may wait for a turn.</summary>
    public int CostlyQueueLength { get; init; } = 16;

    /// <summary>How long the server keeps an open page whose connection is lost.</summary>
    public int DisconnectedPageSeconds { get; init; } = 180;

    public int MaxCalculatorBytes { get; init; } = 100 << 20;

    /// <summary>
    /// From one address. Left out, a limit far above a hospital's traffic applies to all but loopback.
    /// </summary>
    public int? RequestsPerMinute { get; init; }

    public int SignInsPerMinute { get; init; } = 300;

    public static Limits FromEnvironment() =>
        From(new ConfigurationBuilder().AddEnvironmentVariables(EnvironmentPrefix).Build());

    public static Limits From(IConfiguration configuration)
    {
        var section = configuration.GetSection("Limits");
        RequireWholeNumbers(section);
        RequireKnownNames(section);

        var limits = new Limits(new(), new());
        if (section.Exists())
        {
            section.Bind(limits.Import);
            section.Bind(limits.Fit);
        }

        var batchBytes = BytesInMemory(section, nameof(MaxBatchBytes), limits.MaxBatchBytes);
        var unpackedBytes = Math.Max(limits.MaxBatchUnpackedBytes, batchBytes);
        return limits with
        {
            MaxBatchBytes = batchBytes,
            MaxBatchUnpackedBytes = section.GetValue(nameof(MaxBatchUnpackedBytes), unpackedBytes),
            MaxBatchWorkbookTextBytes = section.GetValue(
                nameof(MaxBatchWorkbookTextBytes),
                limits.MaxBatchWorkbookTextBytes
            ),
            MaxBatchPredictions = section.GetValue(nameof(MaxBatchPredictions), limits.MaxBatchPredictions),
            BatchIdleSeconds = section.GetValue(nameof(BatchIdleSeconds), limits.BatchIdleSeconds),
            BatchTransferSeconds = section.GetValue(nameof(BatchTransferSeconds), limits.BatchTransferSeconds),
            BatchQueueLength = section.GetValue(nameof(BatchQueueLength), limits.BatchQueueLength),
            CostlyQueueLength = section.GetValue(nameof(CostlyQueueLength), limits.CostlyQueueLength),
            DisconnectedPageSeconds = section.GetValue(nameof(DisconnectedPageSeconds), limits.DisconnectedPageSeconds),
            MaxCalculatorBytes = BytesInMemory(section, nameof(MaxCalculatorBytes), limits.MaxCalculatorBytes),
            RequestsPerMinute = section.GetValue<int?>(nameof(RequestsPerMinute)),
            SignInsPerMinute = section.GetValue(nameof(SignInsPerMinute), limits.SignInsPerMinute),
        };
    }

    private static void RequireWholeNumbers(IConfigurationSection section)
    {
        if (section.GetChildren().FirstOrDefault(setting => !IsValid(setting)) is { } invalid)
        {
            throw new RefusalException(
                $"The setting {EnvironmentPrefix}Limits__{invalid.Key} is {Prose.Quote(invalid.Value ?? "")}. "
                    + "Make it a whole number above 0, in digits only."
            );
        }
    }

    private static bool IsValid(IConfigurationSection setting)
    {
        var countsBytes = setting.Key.EndsWith("Bytes", StringComparison.OrdinalIgnoreCase);
        var largest = countsBytes ? long.MaxValue : int.MaxValue;
        return long.TryParse(setting.Value, out var value) && value >= 1 && value <= largest;
    }

    private static void RequireKnownNames(IConfigurationSection section)
    {
        Type[] types = [typeof(ImportLimits), typeof(FitLimits), typeof(Limits)];
        var known = types
            .SelectMany(type => type.GetProperties())
            .Where(property => property.PropertyType.IsValueType)
            .Select(property => property.Name);
        var given = section.GetChildren().Select(setting => setting.Key);
        if (given.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new RefusalException(
                $"The setting {EnvironmentPrefix}Limits__{unknown} names no limit.{Prose.Suggestion(unknown, known)} "
                    + $"The limits are {Prose.List(known, most: int.MaxValue)}."
            );
        }
    }

    /// <summary>What is held in memory cannot be larger than an array.</summary>
    private static int BytesInMemory(IConfigurationSection section, string key, int defaultBytes) =>
        (int)Math.Min(section.GetValue<long>(key, defaultBytes), Array.MaxLength);
}
