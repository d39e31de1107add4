using System.Globalization;
using System.Text;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

/// <summary>Patients made up for a test. Cause 0 is censoring, 1 is cancer and 2 is other.</summary>
internal sealed record MadeCohort(
    IReadOnlyList<(double Years, int Cause, double Age, int Arm)> Rows,
    string Unit = "years",
    int? OpenFrom = null
)
{
    public const string AllMethods = """
        {"name": "lost", "method": "dynamicRmtl", "cause": "cancer", "covariates": ["age", "arm"],
         "link": "log", "censoringStrata": ["arm"]},
        {"name": "dynamic", "method": "landmark", "covariates": ["age", "arm"], "window": 3},
        {"name": "hazard", "method": "roystonParmar", "covariates": ["age", "arm"],
         "timeVarying": [{"covariate": "arm", "df": 2}]},
        {"name": "odds", "method": "roystonParmar", "covariates": ["age", "arm"],
         "scale": "odds", "df": 3, "byCause": true},
        {"name": "normal", "method": "roystonParmar", "covariates": ["arm"],
         "scale": "normal", "df": 2, "byCause": true},
        {"name": "surfaces", "method": "twoTimeScales", "covariates": ["arm"],
         "ageAxis": {"step": 2, "segments": 3}, "timeAxis": {"segments": 3}, "bootstrap": 8}
        """;

    /// <summary>
    /// Weibull times for cancer and constant hazards for the rest, in whole months so that many are tied.
    /// </summary>
    public static MadeCohort Random(int seed, int patients, bool months = true)
    {
        var random = new SeededRandom(seed);
        double Exponential() => -Math.Log(random.NextDouble());
        return new([
            .. Enumerable
                .Range(0, patients)
                .Select(_ =>
                {
                    var age = random.Next(40, 86);
                    var arm = random.Next(2);
                    double[] times =
                    [
                        2 + 14 * random.NextDouble(),
                        11 * Math.Pow(Exponential() * Math.Exp(0.5 * arm), 0.8),
                        22 * Exponential() * Math.Exp((62 - age) / 20.0),
                    ];
                    return (
                        months ? Math.Ceiling(12 * times.Min()) / 12 : times.Min(),
                        Array.IndexOf(times, times.Min()),
                        (double)age,
                        arm
                    );
                }),
        ]);
    }

    public static Patient Patient(Calculator calculator, double age, int arm) => new(calculator.Covariates, [age, arm]);

    public Study Study(string models)
    {
        var perYear = Unit switch
        {
            "days" => 365.25,
            "months" => 12,
            _ => 1,
        };
        var csv =
            "time,cause,age,arm\n"
            + string.Concat(
                Rows.Select(row =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{row.Years * perYear:R},{row.Cause},{(row.Age >= OpenFrom ? $"{OpenFrom}+" : row.Age)},{row.Arm}\n"
                    )
                )
            );
        var recipe = Recipe.Read(
            Encoding.UTF8.GetBytes(
                $$$"""
                {
                  "outcome": {
                    "time": {"columns": ["time"], "unit": "{{{Unit}}}"}, "censored": {"cause": ["0"]},
                    "causes": [{"name": "cancer", "when": {"cause": ["1"]}}, {"name": "other", "when": {"cause": ["2"]}}]
                  },
                  "covariates": [{"name": "age", "type": "number"}, {"name": "arm", "type": "category", "levels": ["0", "1"]}],
                  "models": [{{{models}}}]
                }
                """
            )
        );
        return Cohorts.Study.Read(
            Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), null, ImportLimits.Default),
            recipe
        );
    }

    public Cohort Cohort() => Study("").Cohort;

    public FitResult Fit(string models, FitContext? context = null) =>
        CalculatorFitter.Fit(Study(models), "made", context ?? FitContext.Default);
}
