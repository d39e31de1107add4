using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

public enum Measure
{
    Probability,
    Years,
    Rate,
    Ratio,
}

/// <summary>How one of a model's curves is titled, coloured and measured, wherever it is shown.</summary>
public sealed record CurveLook(string Title, string XLabel, string YLabel, Measure Measure, string Colour)
{
    /// <summary>The look of the curve that has this key in a result.</summary>
    public static CurveLook Of(Calculator calculator, Model model, string curve) =>
        Of(calculator, model, model.CurveNamed(curve));

    public static CurveLook Of(Calculator calculator, Model model, CurveId curve)
    {
        var causeIndex = Array.FindIndex(model.Outcome.Causes, cause => cause.Name == curve.Cause);
        var hasCause = causeIndex >= 0;
        var causeLabel = hasCause ? model.Outcome.Causes[causeIndex].Label : "";
        var colour = hasCause ? Palette.Cause(causeIndex) : Palette.EventFree;
        var eventFree = model.Outcome.EventFree;
        var isConditional = model.PredictionWindow is not null;
        var window = Prose.Years(model.PredictionWindow ?? 0);
        var xLabel = isConditional ? "Years already survived" : $"Years since {calculator.About.Origin}";

        CurveLook Look(string title, string yLabel, Measure measure) => new(title, xLabel, yLabel, measure, colour);
        CurveLook Probability(string title) => Look(Prose.Capitalised(title), "Share of patients", Measure.Probability);
        CurveLook Rate(string title) => Look(title, "Events per patient a year", Measure.Rate);

        return curve.Kind switch
        {
            CurveKind.Survival => Probability(eventFree),
            CurveKind.Cif => Probability(causeLabel),
            CurveKind.DynamicSurvival => Probability($"{eventFree} {window} later"),
            CurveKind.DynamicCif => Probability($"{causeLabel} in the next {window}"),
            CurveKind.Rmst => Look($"Years {eventFree}", "Years", Measure.Years),
            CurveKind.Rmtl => Look($"Time lost to {causeLabel}", "Years lost", Measure.Years),
            CurveKind.Hazard => Rate(hasCause ? $"Hazard of {causeLabel}" : "Hazard"),
            CurveKind.HazardRatio => Look("Hazard ratio", "Hazard ratio", Measure.Ratio),
            _ => throw new ArgumentOutOfRangeException(nameof(curve), curve.Kind, "This kind of curve has no look."),
        };
    }

    public LineChart Chart(IReadOnlyList<Series> series) =>
        new()
        {
            Title = Title,
            XLabel = XLabel,
            YLabel = YLabel,
            Series = series,
            Percent = Measure == Measure.Probability,
            LogY = Measure == Measure.Ratio,
            Reference = Measure == Measure.Ratio ? 1 : null,
        };

    /// <summary>A model that is known at a few times only is drawn as points, with nothing between them.</summary>
    public Series Series(Model model, Curve curve) =>
        new(Title, curve, Colour, Joining: model.IsContinuous ? Joining.Line : Joining.Points);

    public SurfaceChart Chart(Calculator calculator, Surface surface, double? age) =>
        new()
        {
            Title = Title,
            XLabel = XLabel,
            YLabel = $"Age at {calculator.About.Origin}",
            Surface = surface,
            Colour = Colour,
            Percent = Measure == Measure.Probability,
            MarkedAge = age,
        };
}
