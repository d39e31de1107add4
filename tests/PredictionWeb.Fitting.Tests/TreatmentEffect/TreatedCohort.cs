using System.Globalization;
using System.Text;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Tests.TreatmentEffect;

/// <summary>Cause 0 is censoring, 1 is cancer and 2 is other.</summary>
internal sealed record TreatedPatient(double Years, int Cause, int Drug, double Age = 60, int Stage = 0);

/// <summary>Patients made up for a treatment study.</summary>
internal sealed record TreatedCohort(IReadOnlyList<TreatedPatient> Rows)
{
    public const string Adjusted = """ "confounders": ["age", "stage"] """;

    /// <summary>
    /// The older and the sicker are treated more often, the more so with <paramref name="confounding"/>, and the drug
    /// lowers the hazard of cancer.
    /// </summary>
    public static TreatedCohort Random(int seed, int patients, double perYear = 12, double confounding = 1)
    {
        var random = new SeededRandom(seed);
        double Exponential() => -Math.Log(random.NextDouble());
        return new([
            .. Enumerable
                .Range(0, patients)
                .Select(_ =>
                {
                    var age = random.Next(40, 81);
                    var stage = random.Next(2);
                    var drug =
                        random.NextDouble() < 1 / (1 + Math.Exp(confounding * ((60 - age) / 20.0 + 0.5 - stage)))
                            ? 1
                            : 0;
                    double[] times =
                    [
                        1 + 14 * random.NextDouble(),
                        12 * Exponential() * Math.Exp(0.6 * drug - stage + (60 - age) / 40.0),
                        20 * Exponential(),
                    ];
                    return new TreatedPatient(
                        Math.Ceiling(perYear * times.Min()) / perYear,
                        Array.IndexOf(times, times.Min()),
                        drug,
                        age,
                        stage
                    );
                }),
        ]);
    }

    public TreatedCohort Changed(Func<TreatedPatient, TreatedPatient> change) => new([.. Rows.Select(change)]);

    /// <summary><paramref name="keys"/> are further keys of the recipe's <c>effect</c>.</summary>
    public EffectReport Study(string keys = Adjusted, string treated = "1") =>
        EffectStudy.Run(Table(), RecipeWith(keys, treated), FitContext.Default);

    public (Arms Arms, Propensity Propensity) Weighted()
    {
        var recipe = RecipeWith(Adjusted, "1");
        var arms = Arms.Of(Cohorts.Study.Read(Table(), recipe).Cohort, recipe.Effect!);
        return (arms, Propensity.Fit(arms, recipe.Effect!.Confounders, FitContext.Default));
    }

    private static Recipe RecipeWith(string keys, string treated) =>
        Recipe.Read(
            Encoding.UTF8.GetBytes(
                $$$"""
                {
                  "outcome": {
                    "time": {"columns": ["years"], "unit": "years"}, "censored": {"cause": ["0"]},
                    "causes": [{"name": "cancer", "when": {"cause": ["1"]}}, {"name": "other",
                     "when": {"cause": ["2"]}}]
                  },
                  "covariates": [{"name": "drug", "type": "number"}, {"name": "age", "type": "number"},
                   {"name": "stage", "type": "category"}],
                  "effect": {"treatment": "drug", "treated": "{{{treated}}}", "cause": "cancer", {{{keys}}} }
                }
                """
            )
        );

    private Table Table() =>
        Import.Table.Read(
            new MemoryStream(
                Encoding.UTF8.GetBytes(
                    "years,cause,drug,age,stage\n"
                        + string.Concat(
                            Rows.Select(row =>
                                string.Create(
                                    CultureInfo.InvariantCulture,
                                    $"{row.Years:R},{row.Cause},{row.Drug},{row.Age},{row.Stage}\n"
                                )
                            )
                        )
                )
            ),
            null,
            ImportLimits.Default
        );
}
