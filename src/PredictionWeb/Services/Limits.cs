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

        return limits with
        {
            MaxBatchBytes = BytesInMemory(section, nameof(MaxBatchBytes), limits.MaxBatchBytes),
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
