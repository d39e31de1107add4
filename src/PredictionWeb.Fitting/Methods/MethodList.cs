using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Fitting.TwoTimeScales;

namespace PredictionWeb.Fitting.Methods;

/// <summary>The one list of methods. Everything else reaches a method through it, or through its model and options.</summary>
public static class MethodList
{
    /// <summary>The method of a first recipe, and of an outcome that is only to be read.</summary>
    public static Method Survival { get; } =
        new()
        {
            Title = "Royston-Parmar spline model",
            Question = "Survival over time",
            OptionsType = typeof(RoystonParmarOptions),
            DefaultOptions = RoystonParmarOptions.Default,
            Recalibrate = SplineRecalibration.Recalibrate,
        };

    public static IReadOnlyList<Method> All { get; } =
    [
        Survival,
        new()
        {
            Title = "Dynamic restricted mean time lost",
            Question = "How much life the disease costs",
            OptionsType = typeof(DynamicRmtlOptions),
            DefaultOptions = DynamicRmtlOptions.Default,
            Recalibrate = RmtlRecalibration.Recalibrate,
        },
        new()
        {
            Title = "Landmark supermodel",
            Question = "How the outlook changes with each year survived",
            OptionsType = typeof(LandmarkOptions),
            DefaultOptions = LandmarkOptions.Default,
            Recalibrate = LandmarkRecalibration.Recalibrate,
        },
        new()
        {
            Title = "Hazard surfaces over two time scales",
            Question = "How risk depends on age and time",
            OptionsType = typeof(TwoTimeScalesOptions),
            DefaultOptions = TwoTimeScalesOptions.Default,
            Suits = recipe => TwoTimeScalesOptions.AgeOf(recipe) is not null,
            Recalibrate = SurfaceRecalibration.Recalibrate,
        },
    ];

    /// <summary>The simulation studies, by the name that <c>simulate</c> takes.</summary>
    public static IReadOnlyDictionary<string, SimulationStudy> Simulations { get; } =
        new Dictionary<string, SimulationStudy>
        {
            ["rmtl"] = new(RmtlScenarios.All, RmtlScenarios.PaperRepeats),
            ["effect"] = new(EffectScenarios.All, EffectScenarios.PaperRepeats),
            ["landmark"] = new(LandmarkScenarios.All, LandmarkScenarios.DefaultRepeats),
            ["surfaces"] = new(SurfaceScenarios.All, SurfaceScenarios.DefaultRepeats),
            ["spline"] = new(SplineScenarios.All, SplineScenarios.DefaultRepeats),
        };

    public static Method Of(ModelOptions options) => All.First(method => method.OptionsType == options.GetType());
}
