using System.Text;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>A download of a treatment study, made only when it is asked for.</summary>
public sealed record EffectFile(string Name, string MediaType, Func<byte[]> Content)
{
    public const string Estimates = "estimates.csv";

    public static EffectFile[] All(EffectReport report) =>
        [
            new(Estimates, "text/csv", () => EffectTables.Csv(report)),
            .. EffectFigures
                .All(report)
                .SelectMany(figure =>
                    new EffectFile[]
                    {
                        new(figure.Key + ".svg", "image/svg+xml", () => Encoding.UTF8.GetBytes(figure.Value.Svg())),
                        new(figure.Key + ".png", "image/png", figure.Value.Png),
                    }
                ),
        ];
}
