using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Five-year dynamic survival under Gompertz hazards, which give it in closed form. The supermodel is exactly right when
/// effects are steady; when one fades, it only approximates the truth, as it does on real patients.
/// </summary>
internal static class LandmarkScenarios
{
    public const int DefaultRepeats = 2000;

    private const double LongestFollowUp = 20;

    /// <summary>The middle one lies between landmarks.</summary>
    private static readonly double[] Judged = [0, 2.25, 5];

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
        ];

    private static Scenario Create(string name, double fading, bool wholeMonths, int patients)
    {
        Gompertz Hazard(double[] z) => new(0.06 * Math.Exp(0.7 * z[0] + 0.3 * z[1]), 0.05 - fading * z[0]);
        double Truth(double[] z, double s) => Hazard(z).Survival(s + Options.Window!.Value) / Hazard(z).Survival(s);
        var population = new Population(Options.Covariates, ["death"], random =>
        {
            double[] z = [random.NextDouble() < 0.5 ? 1 : 0, Normal.Sample(random, 0, 1)];
            return (z, (Hazard(z).Draw(random), 1));
        });
        return new(
            $"{name}, {patients} patients",
            [
                .. from patient in Patients
                from s in Judged
                select new Estimand($"{patient.Name}({Prose.Number(s)})", Truth(patient.Values, s)),
            ],
            (random, context) =>
            {
                var cohort = population.Sample(random, patients, LongestFollowUp, wholeMonths);
                var model = Options.Fit(cohort, context).Model;
                return from patient in Patients
                    let curve = model.Predict(new(cohort.Covariates, patient.Values), Judged, [])[
                        CurveName.DynamicSurvival
                    ]
                    from s in Judged.Index()
                    select Attempt.Of(curve, s.Index, Truth(patient.Values, s.Item));
            }
        );
    }
}
