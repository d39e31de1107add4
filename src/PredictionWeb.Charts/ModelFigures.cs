using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Charts;

/// <summary>The figures that describe a fitted model, as opposed to one patient.</summary>
internal static class ModelFigures
{
    /// <summary>Each term's effect over time. A cumulative effect has its chord, whose slope is the average effect a year (Yu's Figure 4).</summary>
    public static IEnumerable<Chart> Effects(Model model, Func<string, string>? label = null) =>
        model
            .Effects()
            .Select(effect =>
            {
                var (curve, ratio) = (effect.Curve, effect.Kind == EffectKind.HazardRatio);
                List<Series> series =
                [
                    new(curve.Lower is null ? "Estimate" : "Estimate and 95% interval", curve, Palette.Scenario(0)),
                ];
                if (effect.Kind == EffectKind.Cumulative && curve.Times.Length > 1)
                {
                    var slope = (curve.Estimate[^1] - curve.Estimate[0]) / (curve.Times[^1] - curve.Times[0]);
                    series.Add(
                        new(
                            $"Average slope: {Prose.Number(Math.Round(slope, 3) + 0)} a year",
                            new([curve.Times[0], curve.Times[^1]], [curve.Estimate[0], curve.Estimate[^1]]),
                            Palette.Muted,
                            Stroke.Dotted
                        )
                    );
                }

                var (name, axis) = effect.Kind switch
                {
                    EffectKind.HazardRatio => ("dynamic hazard ratio", "Years already survived"),
                    EffectKind.Cumulative => ("cumulative effect", "Horizon (years)"),
                    EffectKind.RealTime => ("real-time effect", "Horizon (years)"),
                    _ => ("effect over time", "Years"),
                };
                return new LineChart
                {
                    Title = $"{label?.Invoke(effect.Term) ?? effect.Term}: {name}",
                    XLabel = axis,
                    YLabel = effect.Measure,
                    Series = series,
                    XRange = model.Range.From < model.Range.To ? model.Range : null,
                    LogY = ratio,
                    Reference = ratio ? 1 : 0,
                };
            });

    /// <summary>After a recalibration, the curves of the local cohort's average patient, with the uncertainty of the new baseline alone.</summary>
    public static IEnumerable<Chart> Baselines(Calculator calculator, Model model) =>
        from baseline in calculator.RecalibratedFrom?.Baselines.GetValueOrDefault(model.Name) ?? []
        let look = CurveLook.Of(calculator, model, baseline.Key)
        select look.Chart([look.Series(model, baseline.Value)]) with
        {
            Title = $"{look.Title}: the average local patient",
        };

    /// <summary>Each cause's hazard for the average patient of each stratum, and its ratio to the first stratum's.</summary>
    public static IEnumerable<Chart> Surfaces(Calculator calculator, Model model)
    {
        if (
            model is not TwoTimeScalesModel surfaces
            || model.Covariates.Any(name => calculator.Covariate(name).Average is null)
        )
        {
            yield break;
        }

        var average = Patient.Average(calculator.Covariates).Design(model.Covariates);
        foreach (var (index, stratum) in surfaces.Strata.Index())
        {
            var own = surfaces.Surfaces(index, average);
            foreach (var (k, cause) in model.Outcome.Causes.Index())
            {
                var chart = new SurfaceChart
                {
                    Title =
                        $"Hazard of {cause.Label}, per year" + (stratum.Name.Length == 0 ? "" : $" ({stratum.Name})"),
                    XLabel = $"Years since {calculator.About.Origin}",
                    YLabel = $"Age at {calculator.About.Origin}",
                    Surface = own[CurveName.HazardOf(cause.Name)],
                    Colour = Palette.Cause(k),
                };
                yield return chart;
                if (index > 0)
                {
                    yield return chart with
                    {
                        Title = $"Hazard ratio of {cause.Label}: {stratum.Name} over {surfaces.Strata[0].Name}",
                        Surface = surfaces.HazardRatio(index, cause.Name, average),
                        Colour = Palette.Cause(0),
                        IsRatio = true,
                    };
                }
            }
        }
    }
}
