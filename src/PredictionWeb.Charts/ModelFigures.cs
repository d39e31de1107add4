using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

/// <summary>The figures that describe a fitted model, as opposed to one patient.</summary>
internal static class ModelFigures
{
    /// <summary>
    /// Each term's effect over time. A cumulative effect has its chord, whose slope is the average effect a year (Yu's
    /// Figure 4).
    /// </summary>
    public static IEnumerable<Chart> Effects(Model model, Func<string, string>? label = null) =>
        model.Effects().Select(effect => EffectChart(model, effect, label?.Invoke(effect.Term) ?? effect.Term));

    /// <summary>
    /// Each number's effect over its range, compared with a typical value, in each part of the model.
    /// </summary>
    public static IEnumerable<Chart> Shapes(Calculator calculator, Model model, IEnumerable<MainEffects> parts) =>
        from part in parts
        from number in model.Covariates.Select(calculator.Covariate)
        let values = ShownValues.Of(calculator, number)
        where values is not null
        select ShapeChart(model, part, number, values);

    /// <summary>
    /// After a recalibration, the curves of the local cohort's average patient, with the uncertainty of the new
    /// baseline alone.
    /// </summary>
    public static IEnumerable<Chart> Baselines(Calculator calculator, Model model) =>
        from baseline in calculator.RecalibratedFrom?.Baselines.GetValueOrDefault(model.Name) ?? []
        let look = CurveLook.Of(calculator, model, baseline.Key)
        let times = Array.FindAll(baseline.Value.Times, PublicValues.Range(model).Contains)
        select look.Chart([look.Series(model, baseline.Value.At(times))]) with
        {
            Title = $"{look.Title}: the average local patient",
        };

    /// <summary>
    /// Each cause's hazard for the average patient of each stratum, and its ratio to the first stratum's.
    /// </summary>
    public static IEnumerable<Chart> Surfaces(Calculator calculator, Model model) =>
        model.HazardMaps(calculator).Select(map => HazardChart(calculator, map));

    private static LineChart ShapeChart(Model model, MainEffects part, Covariate number, ShownValues values)
    {
        var curve = part.Shape(number, values.Range, values.Typical);
        var cause = Array.FindIndex(model.Outcome.Causes, candidate => Prose.SameName(candidate.Label, part.Part));
        var colour = cause >= 0 ? Palette.Cause(cause) : Palette.Scenario(0);
        var comparison = $"{number.Title}, compared with {number.Describe(values.Typical)}";
        return new()
        {
            Title = part.Part.Length == 0 ? comparison : $"{comparison}: {Prose.Lower(part.Part)}",
            XLabel = number.Unit is null ? number.Title : $"{number.Title} ({number.Unit})",
            YLabel = part.IsRatio ? "Ratio" : "Difference",
            Series = [new(part.Measure, curve, colour)],
            XRange = values.Range,
            LogY = part.IsRatio,
            Reference = part.IsRatio ? 1 : 0,
            Mark = values.Typical,
        };
    }

    private static SurfaceChart HazardChart(Calculator calculator, HazardMap map) =>
        new()
        {
            Title = map.Title,
            XLabel = $"Years since {calculator.About.Origin}",
            YLabel = $"Age at {calculator.About.Origin}",
            Surface = map.Surface,
            Colour = Palette.Cause(map.IsRatio ? 0 : map.Cause),
            IsRatio = map.IsRatio,
        };

    private static LineChart EffectChart(Model model, EffectCurve effect, string termLabel)
    {
        var curve = effect.Curve;
        var legend = curve.Lower is null ? "Estimate" : "Estimate and 95% confidence interval";
        List<Series> series = [new(legend, curve, Palette.Scenario(0))];
        if (effect.Kind == EffectKind.Cumulative && curve.Times.Length > 1)
        {
            series.Add(Chord(curve));
        }

        var (name, xLabel) = effect.Kind switch
        {
            EffectKind.HazardRatio => ("dynamic hazard ratio", "Years already survived"),
            EffectKind.Cumulative => ("cumulative effect", "Horizon (years)"),
            EffectKind.RealTime => ("real-time effect", "Horizon (years)"),
            _ => ("effect over time", "Years"),
        };
        var isRatio = effect.Kind == EffectKind.HazardRatio;
        return new()
        {
            Title = $"{termLabel}: {name}",
            XLabel = xLabel,
            YLabel = effect.Measure,
            Series = series,
            XRange = model.Range.From < model.Range.To ? PublicValues.Range(model) : null,
            LogY = isRatio,
            Reference = isRatio ? 1 : 0,
        };
    }

    private static Series Chord(Curve curve)
    {
        var chord = new Curve([curve.Times[0], curve.Times[^1]], [curve.Estimate[0], curve.Estimate[^1]]);
        var slope = (curve.Estimate[^1] - curve.Estimate[0]) / (curve.Times[^1] - curve.Times[0]);

        // Adding 0 turns a negative zero into 0.
        var rounded = Math.Round(slope, 3) + 0;
        return new($"Average slope: {Prose.Number(rounded)} a year", chord, Palette.Muted, Stroke.Dotted);
    }
}
