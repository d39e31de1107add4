using PredictionWeb.Charts;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>One comparison of two values of a covariate, with its effect in each part of the model.</summary>
internal sealed record EffectRow(string Label, string[] Effects);

/// <summary>Each level against the first, and each number's high value against its low one.</summary>
internal static class EffectRows
{
    private const double LargestRatioShown = 1000;
    private const double SmallestRatioShown = 0.01;

    public static IEnumerable<EffectRow> Of(Calculator calculator, Model model, MainEffects[] parts) =>
        model
            .Covariates.Select(calculator.Covariate)
            .SelectMany(covariate =>
                covariate.Groups() is null ? OfNumber(calculator, covariate, parts) : OfGroups(covariate, parts)
            );

    private static IEnumerable<EffectRow> OfGroups(Covariate covariate, MainEffects[] parts)
    {
        var groups = Array.ConvertAll(covariate.Groups()!, Wording.Level);
        var curves = Array.ConvertAll(parts, part => part.Groups(covariate));
        return Enumerable
            .Range(1, groups.Length - 1)
            .Select(group => Row(covariate, $"{groups[group]} versus {groups[0]}", parts, curves, group));
    }

    private static IEnumerable<EffectRow> OfNumber(Calculator calculator, Covariate number, MainEffects[] parts)
    {
        if (ShownValues.Of(calculator, number) is not { } values)
        {
            return [];
        }

        var curves = Array.ConvertAll(parts, part => part.Shape(number, new(values.High, values.High), values.Low));
        var comparison = $"{Prose.Number(values.High)} versus {number.Describe(values.Low)}";
        return [Row(number, comparison, parts, curves, point: 0)];
    }

    private static EffectRow Row(Covariate covariate, string comparison, MainEffects[] parts, Curve[] curves, int point)
    {
        var effects = parts.Zip(curves, (part, curve) =>
            Figures.WithInterval(curve, point, part.IsRatio ? Ratio : Difference)
        );
        return new($"{covariate.Title}: {comparison}", [.. effects]);
    }

    private static string Ratio(double value) =>
        value switch
        {
            < SmallestRatioShown => $"<{SmallestRatioShown}",
            > LargestRatioShown => $">{LargestRatioShown}",
            _ => $"{value:0.00}",
        };

    private static string Difference(double value) => $"{value:0.00;−0.00;0.00}";
}
