using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using static PredictionWeb.Fitting.Tests.Judging.SimulatedPatients;

namespace PredictionWeb.Fitting.Tests.Judging;

public class RecalibrationTests
{
    private const string Landmark = """
        {"name": "m", "method": "landmark", "covariates": ["age", "arm"], "window": 3, "landmarks": [0, 1, 2, 3, 4]}
        """;
    private const string Spline =
        """{"name": "m", "method": "roystonParmar", "covariates": ["age", "arm"], "df": 1, "byCause": true}""";

    private static readonly Calculator Esophageal = BuiltInCalculators.Find("esophageal")!;
    private static readonly string Deaths = $$"""{"outcome": {{Outcome("death")}}}""";

    [Theory]
    [InlineData(Landmark, 1e-8)]
    [InlineData(
        """{"name": "m", "method": "landmark", "covariates": ["age", "arm"], "window": 3, "selection": "backward"}""",
        1e-8
    )]
    [InlineData(
        """
            {"name": "m", "method": "roystonParmar", "covariates": ["age", "arm"], "scale": "odds", "df": 3,
             "timeVarying": [{"covariate": "arm", "df": 2}]}
            """,
        1e-6
    )]
    [InlineData(Spline, 1e-6)]
    [InlineData(
        """
            {"name": "m", "method": "dynamicRmtl", "cause": "cancer", "covariates": ["age", "arm"], "link": "log",
             "censoringStrata": ["arm"]}
            """,
        1e-6
    )]
    public void Recalibrating_on_the_models_own_cohort_changes_no_prediction(string model, double tolerance)
    {
        var cohort = MadeCohort.Random(1, 800);
        var before = cohort.Fit(model).Calculator;
        var after = before.Recalibrate(cohort.Csv());
        double[] All(Calculator calculator) =>
            [
                .. from row in cohort.Rows.Take(10)
                from curve in Predictor
                    .Predict(calculator, MadeCohort.Patient(calculator, row.Age, row.Arm))
                    .Models["m"]
                    .Curves.Values
                from value in curve.Estimate
                select value,
            ];
        Assert.Equal(All(before), All(after), (a, b) => Math.Abs(a - b) < tolerance);
        Assert.Equal((2, 1), (after.Version, after.RecalibratedFrom!.Version));
    }

    [Fact]
    public void A_known_baseline_is_recovered_from_simulated_esophageal_patients_at_every_landmark()
    {
        // A landmark model describes no single process unless its effects are constant, so these patients differ only
        // where the paper's are.
        string[] constant = ["marriage", "race", "grade", "n_stage", "m_stage", "radiotherapy"];
        var local = Esophageal.Recalibrate(
            Csv(
                Esophageal,
                20_000,
                "years,event",
                (patient, random) =>
                    Weibull(random.NextDouble(), 14, 0.8, Ratio(patient), 5 + 15 * random.NextDouble()),
                constant.Contains
            ),
            Deaths
        );
        double[] reference = [60, .. new double[12]],
            times = [0, 1, 2.5, 4, 5];
        foreach (
            var patient in new[]
            {
                new Patient(local.Covariates, reference),
                new Patient(local.Covariates, reference).With("grade", 2).With("m_stage", 1),
            }
        )
        {
            Assert.Equal(
                times.Select(s => Math.Exp(-Ratio(patient) * (Math.Pow((s + 5) / 14, 0.8) - Math.Pow(s / 14, 0.8)))),
                local.Predict(patient, "dynamic", "dynamicSurvival", times).Estimate,
                (a, b) => Math.Abs(a - b) < 0.012
            );
        }

        Assert.Equal(
            Esophageal.Predict(Example(local), "dynamic", "hazardRatio", times).Estimate,
            local.Predict(Example(local), "dynamic", "hazardRatio", times).Estimate
        );
        Assert.Null(local.Predict(Example(local), "dynamic", "dynamicSurvival", 0).Lower);
        Assert.NotNull(local.RecalibratedFrom!.Baselines["dynamic"]["dynamicSurvival"].Lower);
    }

    [Fact]
    public void Five_years_of_follow_up_of_all_kinds_of_esophageal_patient_give_survival_at_diagnosis_and_no_later()
    {
        var local = Esophageal.Recalibrate(
            Csv(Esophageal, 10_000, "years,event", (patient, random) =>
                Weibull(random.NextDouble(), 25, 0.8, Ratio(patient), Math.Min(20 * random.NextDouble(), 5))
            ),
            Deaths
        );
        var survival = local.Predict(Example(local), "dynamic", "dynamicSurvival", 0, 1);
        Assert.Equal([0], survival.Times);
        Assert.Equal(Math.Exp(-Ratio(Example(local)) * Math.Pow(0.2, 0.8)), survival.Estimate[0], 0.012);
        Assert.Contains("only at 0 years", local.Notices.Said(Notice.OutsideFollowUp));
    }

    [Fact]
    public void No_baseline_is_invented_from_follow_up_shorter_than_the_window() =>
        Assert.Contains(
            "follow-up ends at 3 years",
            Assert
                .Throws<RefusalException>(() =>
                    Esophageal.Recalibrate(
                        Csv(Esophageal, 300, "years,event", (_, random) => Weibull(random.NextDouble(), 4, 1, 1, 3)),
                        Deaths
                    )
                )
                .Message
        );

    [Fact]
    public void The_Thai_points_become_whole_curves_for_both_outcomes()
    {
        var thai = BuiltInCalculators.Find("thai-breast")!;
        double RatioOf(Patient patient, int model) =>
            Math.Log(thai.Predict(patient, thai.Models[model].Name, "survival", 5).Estimate[0])
            / Math.Log(((BaselinePointsModel)thai.Models[model]).BaselineSurvival[0]);
        var csv = Csv(thai, 10_000, "years,event,years2,event2", (patient, random) =>
        {
            var luck = random.NextDouble();
            var censoring = 4 + 10 * random.NextDouble();
            return
            [
                .. Weibull(luck, 25, 1.3, RatioOf(patient, 0), censoring),
                .. Weibull(luck, 20, 0.9, RatioOf(patient, 1), censoring),
            ];
        });
        var local = thai.Recalibrate(
            csv,
            $$"""
            {"outcome": {{Outcome("death")}}, "models": [{"name": "diseaseFree", "method": "roystonParmar",
             "outcome": {{Outcome("recurrenceOrDeath", "2")}}}]}
            """
        );

        double[] times = [0.5, 1, 3, 5, 7.5, 10];
        foreach (var (index, (scale, shape)) in new[] { (25, 1.3), (20, 0.9) }.Index())
        {
            Assert.Equal(
                times.Select(t => Math.Exp(-RatioOf(Example(thai), index) * Math.Pow(t / scale, shape))),
                local.Predict(Example(local), thai.Models[index].Name, "survival", times).Estimate,
                (a, b) => Math.Abs(a - b) < 0.012
            );
            Assert.Empty(thai.Models[index].CoefficientTable().Except(local.Models[index].CoefficientTable()));
        }

        Assert.Contains("no intervals", local.About.Caution);
        Assert.Equal(2, local.Validate(csv).Models.Count);
        Assert.Equal(["overall"], thai.Recalibrate(csv, Deaths).Models.Select(model => model.Name));
    }

    [Fact]
    public void The_elderly_model_takes_on_the_local_level_of_time_lost()
    {
        var elderly = BuiltInCalculators.Find("elderly-breast")!;
        var csv = Csv(elderly, 2000, "years,event,why", (_, random) =>
            [.. Weibull(random.NextDouble(), 5, 1, 1, 12), random.Next(2)]
        );
        var local = elderly.Recalibrate(
            csv,
            """
            {"outcome": {"time": {"columns": ["years"], "unit": "years"}, "censored": {"event": ["0"]},
              "causes": [{"name": "cancer", "when": {"event": ["1"], "why": ["0"]}}, {"name": "other",
               "when": {"event": ["1"], "why": ["1"]}}]}}
            """
        );

        // Half of the deaths, at a hazard of 1/5, are from the cancer.
        var expected = local.Validations![0].Models["timeLost"]["rmtl.cancer"].Expected!.At([5, 10]);
        Assert.Equal(expected.Times.Select(l => (l - 5 * (1 - Math.Exp(-l / 5))) / 2), expected.Estimate, (a, b) =>
            Math.Abs(b / a - 1) < 0.1
        );
    }

    [Fact]
    public void Every_method_follows_a_cohort_that_fares_worse_and_keeps_its_effects()
    {
        var before = MadeCohort.Random(1, 1500).Fit(MadeCohort.AllMethods).Calculator;
        var worse = Faster(MadeCohort.Random(2, 1500, months: false));
        var csv = worse.Csv();
        var after = before.Recalibrate(worse.Csv());
        double[] Ratios(Calculator calculator) =>
            [
                .. calculator
                    .Validate(csv, times: [3])
                    .Models.Values.Select(model => model.Values.First().ObservedOverExpected!.Estimate[0]),
            ];
        Assert.All(Ratios(before), ratio => Assert.True(ratio > 1.2));

        // No method's shape is exact at every time, so the mark to reach is a whole new fit over the same horizons.
        var horizons = string.Join(
            ',',
            ((DynamicRmtlOptions)Recipe.Read(after.Recipe!.Value).Models[0]).Horizons!.Select(Prose.Number)
        );
        Assert.Equal(
            Ratios(
                worse.Fit(MadeCohort.AllMethods.Replace("\"link\"", $"\"horizons\": [{horizons}], \"link\"")).Calculator
            ),
            Ratios(after),
            (a, b) => Math.Abs(a - b) < 0.05
        );
        static IEnumerable<(string, double)> Effects(Calculator calculator) =>
            calculator
                .Models.SelectMany(model => model.CoefficientTable())
                .Where(row =>
                    row.Key.Contains("arm", StringComparison.Ordinal)
                    || row.Key.Contains("age", StringComparison.Ordinal)
                )
                .Select(row => (row.Key, row.Value.Estimate));
        Assert.Equal(Effects(before), Effects(after));
        Assert.Equal(ValidationKind.Apparent, Assert.Single(after.Validations!).Kind);
    }

    [Theory]
    [InlineData(
        """{"name": "m", "method": "landmark", "covariates": ["arm"], "window": 3, "landmarks": [0, 1, 2]}""",
        "dynamicSurvival"
    )]
    [InlineData("""{"name": "m", "method": "roystonParmar", "covariates": ["arm"], "df": 1}""", "survival")]
    public void Intervals_carry_the_uncertainty_of_both_cohorts(string model, string curve)
    {
        // Constant hazards, halved in the second arm. The local cohort is the larger, so the source's error in that
        // ratio dominates.
        static MadeCohort Draw(SeededRandom random, int patients, double hazard)
        {
            (double, int, double, int) DrawPatient(int arm)
            {
                var time = -Math.Log(random.NextDouble()) / (hazard / (1 + arm));
                return time < 6 ? (time, 1, 60.0, arm) : (6.0, 0, 60.0, arm);
            }

            return new([.. Enumerable.Range(0, patients).Select(i => DrawPatient(i % 2))]);
        }

        const int Repeats = 300;
        var truth = Math.Exp(-0.15 * (curve == "survival" ? 1 : 3));
        var covered = Enumerable
            .Range(0, Repeats)
            .Count(repeat =>
            {
                var random = new SeededRandom(1, repeat);
                var local = Draw(random, 200, 0.2).Fit(model).Calculator.Recalibrate(Draw(random, 500, 0.3).Csv());
                var predicted = local.Predict(MadeCohort.Patient(local, 60, 1), "m", curve, 1);
                return predicted.Lower![0] <= truth && truth <= predicted.Upper![0];
            });
        Assert.InRange(covered / (double)Repeats, 0.91, 0.985);
    }

    private static double Ratio(Patient patient) =>
        Esophageal.Predict(patient, "dynamic", "hazardRatio", 0).Estimate[0];

    private static MadeCohort Faster(MadeCohort cohort) =>
        new([.. cohort.Rows.Select(row => row with { Years = 0.65 * row.Years })]);
}
