using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Time lost from the tuned regression with the logit link, when the truth is not linear and values are missing.
/// </summary>
internal static class TunedRmtlScenarios
{
    private static readonly CurveId TimeLost = CurveId.Rmtl(NonlinearPopulation.Cause);
    private static readonly double[] Judged = [2, 5, 10];

    private static readonly DynamicRmtlOptions Options = new()
    {
        Name = "timeLost",
        Cause = NonlinearPopulation.Cause,
        Covariates = NonlinearPopulation.Covariates,
        Horizons = Times.Divide(1, 10, 18),
        Link = RmtlLink.Logit,
        IsTuned = true,
    };

    public static Scenario[] All() =>
        [
            .. NonlinearPopulation.TunedScenarios(Options, TimeLost, Judged, NonlinearPopulation.TimeLost),
            NonlinearPopulation.Scenario(
                "tuned, delayed entry, 1000 patients",
                Options,
                TimeLost,
                Judged,
                NonlinearPopulation.TimeLost,
                random => NonlinearPopulation.Sample(random, patients: 1000, latestEntry: 4)
            ),
        ];
}
