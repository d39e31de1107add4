using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Five-year dynamic survival under Gompertz hazards, which give it in closed form. The supermodel is exactly right
/// when effects are steady; when one fades, it only approximates the truth, as it does on real patients.
/// </summary>
internal static class LandmarkScenarios
{
    public const int DefaultRepeats = 2000;

    private const double LongestFollowUp = 20;

    /// <summary>The middle one lies between landmarks.</summary>
    private static readonly double[] JudgedLandmarks = [0, 2.25, 5];

    private static readonly (string Name, double[] Values)[] Patients = [("lowRisk", [0, -1]), ("highRisk", [1, 1])];
    private static readonly LandmarkOptions Options = new()
    {
        Name = "dynamic",
        Covariates = ["advanced", "age"],
        Window = 5,
        Landmarks = Times.Divide(0, 5, 10),
    };
    private static readonly (string Name, double Fading, bool WholeMonths)[] Designs =
    [
        ("steady", 0, false),
        ("steady in whole months", 0, true),
        ("fading", 0.1, false),
    ];
    private static readonly int[] Sizes = [500, 2000];

    public static Scenario[] All() =>
        [
            .. from design in Designs
            from patients in Sizes
            select Create(design.Name, design.Fading, design.WholeMonths, patients),
            .. FollowUpScenarios.All(Options),
            .. NonlinearPopulation.TunedScenarios(
                Options with
                {
                    Covariates = NonlinearPopulation.Covariates,
                },
                CurveId.DynamicSurvival,
                JudgedLandmarks,
                NonlinearTruth
            ),
        ];

    private static double NonlinearTruth(double[] patient, double s) =>
        NonlinearPopulation.Survival(patient, s + Options.Window!.Value) / NonlinearPopulation.Survival(patient, s);

    private static Scenario Create(string name, double fading, bool wholeMonths, int patients)
    {
        Gompertz Hazard(double[] z)
        {
            var advanced = z[0];
            var age = z[1];
            return new(0.06 * Math.Exp(0.7 * advanced + 0.3 * age), 0.05 - fading * advanced);
        }

        double Truth(double[] z, double s) => Hazard(z).Survival(s + Options.Window!.Value) / Hazard(z).Survival(s);

        var population = new Population(Options.Covariates, ["death"], random =>
        {
            double[] z = [random.NextDouble() < 0.5 ? 1 : 0, Normal.Sample(random, 0, 1)];
            return (z, (Hazard(z).Draw(random), 1));
        });
        var estimands =
            from patient in Patients
            from s in JudgedLandmarks
            select new Estimand($"{patient.Name}({Prose.Number(s)})", Truth(patient.Values, s));

        List<Attempt> FitAndPredict(Cohort cohort, FitContext context)
        {
            var model = Options.Fit(cohort, context).Model;
            var attempts = new List<Attempt>();
            foreach (var (_, values) in Patients)
            {
                var curves = model.Predict(new(cohort.Covariates, values), JudgedLandmarks, []);
                var survival = curves[CurveId.DynamicSurvival.Name];
                attempts.AddRange(JudgedLandmarks.Select((s, point) => Attempt.Of(survival, point, Truth(values, s))));
            }

            return attempts;
        }

        return new($"{name}, {patients} patients", [.. estimands], (random, context) =>
            FitAndPredict(population.Sample(random, patients, LongestFollowUp, wholeMonths), context)
        );
    }
}
