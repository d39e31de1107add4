using System.Text;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>A download of a treatment study, made only when it is asked for.</summary>
public sealed record EffectFile(string Name, string MediaType, Func<byte[]> Content)
{
    public const string Estimates = "estimates.csv";

    public static EffectFile[] All(EffectReport report)
    {
        List<EffectFile> files = [new(Estimates, "text/csv", () => EffectCsv.Of(report))];
        foreach (var (name, chart) in EffectFigures.All(report))
        {
            files.Add(new($"{name}.svg", "image/svg+xml", () => Encoding.UTF8.GetBytes(chart.Svg())));
            files.Add(new($"{name}.png", "image/png", chart.Png));
        }

        return [.. files];
    }
}
