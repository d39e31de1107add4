using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>Survival from the tuned spline model, when the truth is not linear and values are missing.</summary>
internal static class SplineScenarios
{
    public const int DefaultRepeats = 500;

    private const int PatientsWithEntry = 1000;
    private const double LatestEntry = 4;

    private static readonly double[] Judged = [2, 5, 10];
    private static readonly RoystonParmarOptions Options = new()
    {
        Name = "survival",
        Covariates = NonlinearPopulation.Covariates,
        IsTuned = true,
    };

    public static Scenario[] All() =>
        [
            .. NonlinearPopulation.TunedScenarios(Options, CurveId.Survival, Judged, NonlinearPopulation.Survival),
            NonlinearPopulation.Scenario(
                $"tuned, delayed entry, {PatientsWithEntry} patients",
                Options,
                CurveId.Survival,
                Judged,
                NonlinearPopulation.Survival,
                random => NonlinearPopulation.Sample(random, PatientsWithEntry, LatestEntry)
            ),
        ];
}
