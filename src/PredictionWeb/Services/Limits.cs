using PredictionWeb.Fitting;
using PredictionWeb.Import;

namespace PredictionWeb.Services;

/// <summary>The bounds on files and fits. Each can be set as <c>PREDICTIONWEB_Limits__Name</c>.</summary>
public sealed record Limits(ImportLimits Import, FitLimits Fit)
{
    public const string EnvironmentPrefix = "PREDICTIONWEB_";

    /// <summary>The largest table of patients that the server takes. It is held in memory, so that no patient's values reach a disk.</summary>
    public int MaxBatchBytes { get; init; } = 100 << 20;

    public int MaxCalculatorBytes { get; init; } = 100 << 20;

    /// <summary>From one address. Left out, a limit far above a hospital's traffic applies to all but loopback.</summary>
    public int? RequestsPerMinute { get; init; }

    public int SignInsPerMinute { get; init; } = 300;

    public static Limits FromEnvironment() =>
        From(new ConfigurationBuilder().AddEnvironmentVariables(EnvironmentPrefix).Build());

    public static Limits From(IConfiguration configuration)
    {
        var (section, limits) = (configuration.GetSection("Limits"), new Limits(new(), new()));
        if (
            section
                .GetChildren()
                .FirstOrDefault(setting =>
                    !long.TryParse(setting.Value, out var value)
                    || value < 1
                    || (value > int.MaxValue && !setting.Key.EndsWith("Bytes", StringComparison.OrdinalIgnoreCase))
                ) is
            { } wrong
        )
        {
            throw new RefusalException(
                $"The setting {EnvironmentPrefix}Limits__{wrong.Key} is {Prose.Quote(wrong.Value ?? "")}. Make it a whole number above 0, in digits only."
            );
        }

        var known = new[] { typeof(ImportLimits), typeof(FitLimits), typeof(Limits) }
            .SelectMany(type => type.GetProperties())
            .Where(property => property.PropertyType.IsValueType)
            .Select(property => property.Name);
        if (
            section
                .GetChildren()
                .FirstOrDefault(setting => !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase)) is
            { } unknown
        )
        {
            throw new RefusalException(
                $"The setting {EnvironmentPrefix}Limits__{unknown.Key} names no limit.{Prose.Suggestion(unknown.Key, known)} The limits are {Prose.List(known, most: 30)}."
            );
        }

        if (section.Exists())
        {
            section.Bind(limits.Import);
            section.Bind(limits.Fit);
        }

        int Bytes(string key, int otherwise) => (int)Math.Min(section.GetValue<long>(key, otherwise), Array.MaxLength);
        return limits with
        {
            MaxBatchBytes = Bytes(nameof(MaxBatchBytes), limits.MaxBatchBytes),
            MaxCalculatorBytes = Bytes(nameof(MaxCalculatorBytes), limits.MaxCalculatorBytes),
            RequestsPerMinute = section.GetValue<int?>(nameof(RequestsPerMinute)),
            SignInsPerMinute = section.GetValue(nameof(SignInsPerMinute), limits.SignInsPerMinute),
        };
    }
}
