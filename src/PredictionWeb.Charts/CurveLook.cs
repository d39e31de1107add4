using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

public enum Measure
{
    Probability,
    Years,
    Rate,
    Ratio,
}

/// <summary>How one of a model's named curves is titled, coloured and measured, wherever it is shown.</summary>
public sealed record CurveLook(string Title, string XLabel, string YLabel, Measure Measure, string Colour)
{
    public static CurveLook Of(Calculator calculator, Model model, string curve)
    {
        var (since, free) = ($"Years since {calculator.About.Origin}", model.Outcome.EventFree);
        var k = Array.FindIndex(model.Outcome.Causes, own => curve.Split('.', 2) is [_, var name] && name == own.Name);
        var (cause, colour) = k < 0 ? ("", Palette.EventFree) : (model.Outcome.Causes[k].Label, Palette.Cause(k));
        return curve.Split('.')[0] switch
        {
            CurveName.Survival => new(Prose.Capitalised(free), since, "Share of patients", Measure.Probability, colour),
            CurveName.Rmst => new($"Years {free}", since, "Years", Measure.Years, colour),
            CurveName.DynamicSurvival => new(
                $"{Prose.Capitalised(free)} {Prose.Years(((LandmarkModel)model).Window)} later",
                "Years already survived",
                "Share of patients",
                Measure.Probability,
                colour
            ),
            CurveName.HazardRatio => new(
                "Hazard ratio",
                "Years already survived",
                "Hazard ratio",
                Measure.Ratio,
                colour
            ),
            CurveName.Hazard => new(
                k < 0 ? "Hazard" : $"Hazard of {cause}",
                since,
                "Events per patient a year",
                Measure.Rate,
                colour
            ),
            "cif" => new(Prose.Capitalised(cause), since, "Share of patients", Measure.Probability, colour),
            _ => new($"Time lost to {cause}", since, "Years lost", Measure.Years, colour),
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
