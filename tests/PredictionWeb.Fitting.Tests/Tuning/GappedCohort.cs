using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Tuning;

/// <summary>Cause 0 is censoring, 1 is cancer and 2 is other. A null marker or stage is a gap.</summary>
internal sealed record GappedPatient(double Years, int Cause, double Age, double? Marker, int? Stage, int Treated);

/// <summary>Made-up patients with a skewed marker that rises with stage. Later stages are treated more often.</summary>
internal sealed record GappedCohort(IReadOnlyList<GappedPatient> Patients)
{
    public const string Tuned = """ "tuning": "automatic", "incompleteRows": "impute", """;

    public const string Spline = """
        {"name": "spline", "method": "roystonParmar", "byCause": true, "covariates": ["age", "marker", "stage", "treated"]}
        """;

    public const string AllMethods =
        Spline
        + """
            ,
            {"name": "lost", "method": "dynamicRmtl", "cause": "cancer", "link": "log",
             "covariates": ["age", "marker", "stage", "treated"]},
            {"name": "dynamic", "method": "landmark", "window": 3, "covariates": ["age", "marker", "stage", "treated"]},
            {"name": "surfaces", "method": "twoTimeScales", "covariates": ["marker", "stage", "treated"]}
            """;

    public bool InDays { get; init; }

    public static GappedCohort Random(int seed, int patients, double missing = 0.2)
    {
        var random = new SeededRandom(seed);
        return new([.. Enumerable.Range(0, patients).Select(_ => Draw(random, missing))]);
    }

    /// <summary>A null marker or stage is unknown.</summary>
    public static Patient Patient(Calculator calculator, double age, double? marker, int? stage, int treated = 0) =>
        new(calculator.Covariates, [age, marker ?? double.NaN, stage ?? double.NaN, treated]);

    public GappedCohort Changed(Func<GappedPatient, GappedPatient> change) =>
        this with
        {
            Patients = [.. Patients.Select(change)],
        };

    public FitResult Fit(string models = Spline, string keys = Tuned, string marker = "") =>
        CalculatorFitter.Fit(Study(models, keys, marker), "made", FitContext.Default);

    /// <param name="marker">Further keys of that covariate, each after a comma.</param>
    public Study Study(string models = Spline, string keys = Tuned, string marker = "")
    {
        var recipe = $$$"""
            {
              {{{keys}}}
              "outcome": {
                "time": {"columns": ["time"], "unit": "{{{(InDays ? "days" : "years")}}}"},
                "censored": {"cause": ["0"]},
                "causes": [{"name": "cancer", "when": {"cause": ["1"]}}, {"name": "other", "when": {"cause": ["2"]}}]
              },
              "covariates": [
                {"name": "age", "type": "number"},
                {"name": "marker", "type": "number" {{{marker}}} },
                {"name": "stage", "type": "category", "levels": ["0", "1", "2"]},
                {"name": "treated", "type": "category", "levels": ["0", "1"], "treatment": true}
              ],
              "models": [{{{models}}}]
            }
            """;
        var csv = "time,cause,age,marker,stage,treated\n" + string.Concat(Patients.Select(Line));
        var table = Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), null, ImportLimits.Default);
        return Cohorts.Study.Read(table, Recipe.Read(Encoding.UTF8.GetBytes(recipe)));
    }

    private string Line(GappedPatient patient)
    {
        var time = patient.Years * (InDays ? 365.25 : 1);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{time:R},{patient.Cause},{patient.Age},{patient.Marker},{patient.Stage},{patient.Treated}\n"
        );
    }

    private static GappedPatient Draw(SeededRandom random, double missing)
    {
        double Exponential() => -Math.Log(random.NextDouble());
        var age = random.Next(35, 90);
        var stage = random.Next(3);
        var marker = Math.Round(Math.Exp(Normal.Sample(random, stage, 0.7)), 3);
        var treated = random.NextDouble() < 0.1 + 0.4 * stage ? 1 : 0;
        var cancerRate = 0.025 * Math.Sqrt(marker) * Math.Exp(0.4 * stage - 0.3 * treated);
        var otherRate = 0.02 * Math.Exp((age - 62) / 12.0);
        double[] times = [2 + 12 * random.NextDouble(), Exponential() / cancerRate, Exponential() / otherRate];
        return new(
            times.Min(),
            Array.IndexOf(times, times.Min()),
            age,
            random.NextDouble() < missing ? null : marker,
            random.NextDouble() < missing ? null : stage,
            treated
        );
    }
}
