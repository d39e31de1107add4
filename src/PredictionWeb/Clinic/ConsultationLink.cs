using System.Globalization;

namespace PredictionWeb.Clinic;

/// <summary>
/// A consultation as a URL fragment, which browsers do not send in requests. A name without a value is unknown:
/// <c>version=1&amp;horizon=5&amp;survived=0&amp;scenarios=2&amp;a.age=62&amp;a.pgr&amp;b.chemotherapy=yes</c>.
/// </summary>
internal static class ConsultationLink
{
    public static string Write(Consultation consultation)
    {
        List<string> pairs =
        [
            FormattableString.Invariant($"version={consultation.Calculator.Version}"),
            FormattableString.Invariant($"horizon={consultation.Horizon}"),
            FormattableString.Invariant($"survived={consultation.Survived}"),
            FormattableString.Invariant($"scenarios={consultation.Scenarios.Count}"),
        ];
        foreach (var (scenario, entries) in consultation.Scenarios.Index())
        {
            foreach (var (name, text) in entries)
            {
                var key = Prefix(scenario) + Uri.EscapeDataString(name);
                pairs.Add(text is null ? key : $"{key}={Uri.EscapeDataString(text)}");
            }
        }

        return string.Join('&', pairs);
    }

    /// <summary>Fills the consultation with whatever can be read, and returns the version that made the link.</summary>
    public static int? Read(string fragment, Consultation consultation)
    {
        var pairs = Parse(fragment);
        var scenarioCount = (int)Math.Clamp(Number(pairs, "scenarios") ?? 1, 1, Consultation.MostScenarios);
        consultation.Replace([.. Enumerable.Range(0, scenarioCount).Select(scenario => Entries(pairs, scenario))]);
        consultation.SetHorizon(Number(pairs, "horizon") ?? consultation.Choices.DefaultHorizon);
        consultation.SetSurvived(Number(pairs, "survived") ?? 0);
        return (int?)Number(pairs, "version");
    }

    private static string Prefix(int scenario) => $"{(char)('a' + scenario)}.";

    private static Dictionary<string, string?> Parse(string fragment)
    {
        var pairs = new Dictionary<string, string?>();
        foreach (var pair in fragment.TrimStart('#').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = pair.Split('=', 2);
            var key = Uri.UnescapeDataString(parts[0]);
            pairs[key] = parts.Length == 1 ? null : Uri.UnescapeDataString(parts[1]);
        }

        return pairs;
    }

    private static double? Number(Dictionary<string, string?> pairs, string key)
    {
        var isNumber = double.TryParse(pairs.GetValueOrDefault(key), CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    private static Dictionary<string, string?> Entries(Dictionary<string, string?> pairs, int scenario)
    {
        var prefix = Prefix(scenario);
        return pairs
            .Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal))
            .ToDictionary(pair => pair.Key[prefix.Length..], pair => pair.Value);
    }
}
