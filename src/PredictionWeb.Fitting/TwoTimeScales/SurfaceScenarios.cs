using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>Survival from the tuned surfaces, when the truth is not linear and values are missing.</summary>
internal static class SurfaceScenarios
{
    public const int DefaultRepeats = 500;

    private static readonly double[] Judged = [2, 5, 10];

    private static readonly TwoTimeScalesOptions Options = new()
    {
        Name = "incidence",
        Age = "age",
        Covariates = ["marker", "stage"],
        IsTuned = true,
    };

    public static Scenario[] All() =>
        [
            .. NonlinearPopulation.TunedScenarios(Options, CurveId.Survival, Judged, NonlinearPopulation.Survival),
            NonlinearPopulation.Scenario(
                "tuned, delayed entry, 1000 patients",
                Options,
                CurveId.Survival,
                Judged,
                NonlinearPopulation.Survival,
                random => NonlinearPopulation.Sample(random, patients: 1000, latestEntry: 4)
            ),
        ];
}
