using System.Globalization;

namespace PredictionWeb.Clinic;

/// <summary>
/// A consultation as a URL fragment, which browsers do not send in requests:
/// <c>version=1&amp;horizon=5&amp;survived=0&amp;scenarios=2&amp;a.age=62&amp;a.pgr&amp;b.chemotherapy=yes</c>. A name without a value is unknown.
/// </summary>
internal static class ConsultationLink
{
    public static string Write(Consultation consultation) =>
        string.Join(
            '&',
            [
                FormattableString.Invariant(
                    $"version={consultation.Calculator.Version}&horizon={consultation.Horizon}&survived={consultation.Survived}&scenarios={consultation.Scenarios.Count}"
                ),
                .. from scenario in consultation.Scenarios.Index()
                from entry in scenario.Item
                select $"{(char)('a' + scenario.Index)}.{Uri.EscapeDataString(entry.Key)}{(entry.Value is null ? "" : "=" + Uri.EscapeDataString(entry.Value))}",
            ]
        );

    /// <summary>Fills the consultation with whatever can be read, and returns the version that the link was made with.</summary>
    public static int? Read(string fragment, Consultation consultation)
    {
        var pairs = new Dictionary<string, string?>();
        foreach (
            var pair in fragment
                .TrimStart('#')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            pairs[Uri.UnescapeDataString(pair[0])] = pair.Length == 1 ? null : Uri.UnescapeDataString(pair[1]);
        }

        double? Number(string key) =>
            double.TryParse(pairs.GetValueOrDefault(key), CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
                ? value
                : null;
        consultation.Replace([
            .. Enumerable
                .Range(0, (int)Math.Clamp(Number("scenarios") ?? 1, 1, Consultation.MostScenarios))
                .Select(scenario =>
                    pairs
                        .Where(pair => pair.Key is [var letter, '.', ..] && letter == 'a' + scenario)
                        .ToDictionary(pair => pair.Key[2..], pair => pair.Value)
                ),
        ]);
        consultation.SetHorizon(Number("horizon") ?? consultation.Choices.DefaultHorizon);
        consultation.SetSurvived(Number("survived") ?? 0);
        return (int?)Number("version");
    }
}
