using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Charts;

/// <summary>The values at which a number's effect is shown: its range, and a low, a typical and a high value.</summary>
internal sealed record ShownValues(Interval Range, double Low, double Typical, double High)
{
    /// <summary>Quartiles of fewer patients than this describe groups that are too small to show.</summary>
    public const int FewestForQuartiles = 20;

    private const int Quarters = 4;

    /// <summary>Null for a covariate with levels or bands, and for a number whose range is not known.</summary>
    public static ShownValues? Of(Calculator calculator, Covariate covariate)
    {
        var range = covariate.Shape?.Held ?? covariate.Observed;
        if (covariate.Groups() is not null || range is null || range.From >= range.To)
        {
            return null;
        }

        var shown = PublicValues.Around(covariate, range);
        var values = Quartiles(calculator, covariate) ?? Times.Divide(shown.From, shown.To, Quarters)[1..^1];
        var rounded = Array.ConvertAll(values, value => Math.Clamp(Rounding.Readable(value), shown.From, shown.To));
        return new(shown, Low: rounded[0], Typical: rounded[1], High: rounded[2]);
    }

    /// <summary>Null unless the cohort's quartiles may be shown, and differ.</summary>
    private static double[]? Quartiles(Calculator calculator, Covariate covariate)
    {
        var cohort = calculator.Cohort;
        var characteristic = cohort?.Characteristics.FirstOrDefault(row => row.Covariate == covariate.Name);
        if (cohort is null || characteristic?.Quartiles is not { } quartiles)
        {
            return null;
        }

        var patients = cohort.Used - (characteristic.Imputed ?? 0);
        return patients >= FewestForQuartiles && quartiles[0] < quartiles[^1] ? quartiles : null;
    }
}
