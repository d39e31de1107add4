using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;
using static PredictionWeb.Fitting.Tests.Judging.SimulatedPatients;

namespace PredictionWeb.Fitting.Tests.Judging;

public class ExternalValidationTests
{
    private const string Models = """
        {"name": "both", "method": "roystonParmar", "covariates": ["age", "arm"], "df": 2, "byCause": true},
        {"name": "ageOnly", "method": "landmark", "covariates": ["age"], "window": 3, "landmarks": [0, 1, 2, 3, 4]}
        """;

    private const string Renamed = """
        {
          "outcome": {
            "time": {"columns": ["Monate"], "unit": "months"}, "censored": {"Status": ["lebt"]},
            "causes": [{"name": "other", "when": {"Status": ["andere"]}}, {"name": "cancer",
             "when": {"Status": ["Tumor"]}}]
          },
          "covariates": [
            {"name": "arm", "type": "category", "column": "Gruppe", "levels": ["1", "0"], "recode": {"0": ["A"],
             "1": ["B", "C"]}},
            {"name": "age", "type": "number", "column": "Alter"}
          ]
        }
        """;

    private static readonly MadeCohort Own = MadeCohort.Random(1, 600);
    private static readonly MadeCohort Other = MadeCohort.Random(2, 600);

    private static readonly Calculator Fitted = Own.Fit(Models).Calculator;

    [Fact]
    public void A_mapping_of_other_columns_levels_units_and_orders_changes_no_figure()
    {
        var csv = Inputs.Csv(
            "Gruppe,Status,Alter,Monate",
            Other.Rows.Select(
                (row, i) =>
                    new object[]
                    {
                        row.Arm == 0 ? "A"
                        : i % 2 == 0 ? "B"
                        : "C",
                        new[] { "lebt", "Tumor", "andere" }[row.Cause],
                        row.Age,
                        Math.Round(12 * row.Years),
                    }
            )
        );
        var mapped = Fitted.Validate(csv, Renamed, [2, 4]);
        var plain = Fitted.Validate(Other.Csv(), times: [2, 4]);
        Assert.Equal(ValidationKind.External, mapped.Kind);
        Assert.Equal(Figures(plain), Figures(mapped), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(6, mapped.Models.Sum(model => model.Value.Count));
    }

    [Fact]
    public void The_calculators_own_patients_are_never_called_external()
    {
        var report = Fitted.Validate(new MadeCohort([.. Own.Rows.Reverse()]).Csv());
        Assert.Equal(ValidationKind.Apparent, report.Kind);
        Assert.Contains("fitted to", report.Notices.Said(Notice.SameCohort));
    }

    [Fact]
    public void A_landmark_model_is_judged_over_its_window_among_those_still_at_risk()
    {
        var atRisk = Other
            .Rows.Where(row => row.Years > 2)
            .Select(row =>
                (
                    row.Years - 2,
                    row.Cause,
                    1
                        - Fitted
                            .Predict(MadeCohort.Patient(Fitted, row.Age, row.Arm), "ageOnly", "dynamicSurvival", 2)
                            .Estimate[0]
                )
            )
            .Order()
            .ToArray();
        var byHand = MeasureTests.Measure(atRisk, null, 3, Quantity.Risk);
        var accuracy = Fitted.Validate(Other.Csv(), times: [2]).Models["ageOnly"]["dynamicSurvival"];
        Assert.Equal(byHand.Auc!.Estimate, accuracy.Auc!.Estimate[0], 1e-10);
        Assert.Equal(byHand.Brier!.Estimate, accuracy.Brier!.Estimate[0], 1e-10);
    }

    [Fact]
    public void A_second_validation_on_the_same_patients_replaces_the_first_and_one_on_others_joins_it()
    {
        var calculator = Fitted
            .With(Fitted.Validate(Other.Csv(), times: [1]))
            .With(Fitted.Validate(MadeCohort.Random(3, 300).Csv(), times: [2]))
            .With(Fitted.Validate(Other.Csv(), times: [3]));
        Assert.Equal([2, 3], calculator.Validations!.Select(report => report.Models["both"]["survival"].Times[0]));
    }

    [Fact]
    public void Another_level_is_named_and_the_other_patients_are_judged()
    {
        var report = Fitted.Validate(
            new MadeCohort([.. Other.Rows.Select((row, i) => row with { Arm = i < 30 ? 7 : row.Arm })]).Csv(),
            times: [3]
        );
        Assert.All(["'7'", "'arm'", "'recode'", "30 rows"], words =>
            Assert.Contains(words, report.Notices.Said(Notice.OtherLevels))
        );
        Assert.Equal(
            Figures(Fitted.Validate(new MadeCohort([.. Other.Rows.Skip(30)]).Csv(), times: [3])),
            Figures(report)
        );
    }

    [Fact]
    public void A_level_that_nobody_has_is_named() =>
        Assert.Contains(
            "No patient here has 'arm' = '1'",
            Fitted
                .Validate(new MadeCohort([.. Other.Rows.Where(row => row.Arm == 0)]).Csv())
                .Notices.Said(Notice.OtherLevels)
        );

    [Fact]
    public void A_missing_column_costs_only_the_models_that_need_it()
    {
        var report = Fitted.Validate(Other.Csv().Replace(",arm", ",group"));
        Assert.Equal(["ageOnly"], report.Models.Keys);
        Assert.Contains("'both' is left out. The file has no column 'arm'", report.Notices.Said(Notice.NotValidated));
        Assert.Contains(
            "no column 'age'",
            Assert.Throws<RefusalException>(() => Fitted.Validate(Other.Csv().Replace(",age", ",born"))).Message
        );
    }

    [Fact]
    public void With_too_few_events_the_ranking_is_left_out_and_the_rest_is_given()
    {
        var report = Fitted.Validate(
            new MadeCohort([
                .. Other.Rows.Where(row => row.Cause == 0),
                .. Other.Rows.Where(row => row is { Cause: 1, Years: < 3 }).Take(3),
            ]).Csv(),
            times: [4]
        );
        var cancer = report.Models["both"]["cif.cancer"];
        Assert.Equal([3], cancer.Events);
        Assert.True(
            cancer
                is {
                    Auc: null,
                    CIndex: null,
                    ScaledBrier: null,
                    Calibration: null,
                    ObservedOverExpected: not null,
                    Brier: not null
                }
        );
        Assert.Contains("only 3 events of 'cancer'", report.Notices.Said(Notice.FewEvents));
    }

    [Fact]
    public void Shorter_follow_up_is_named_and_the_earlier_times_are_judged()
    {
        var csv = new MadeCohort([
            .. Other.Rows.Select(row => row.Years > 4 ? row with { Years = 4, Cause = 0 } : row),
        ]).Csv();
        var report = Fitted.Validate(csv, times: [1, 3, 8]);
        Assert.Equal([1, 3], report.Models["both"]["survival"].Times);
        Assert.Equal([1], report.Models["ageOnly"]["dynamicSurvival"].Times);
        Assert.Contains(
            "Follow-up in this cohort ends at 4 years, so the model is not judged at year 8",
            report.Notices.Said(Notice.OutsideFollowUp)
        );
        Assert.Contains(
            "ends at 4 years",
            Assert.Throws<RefusalException>(() => Fitted.Validate(csv, times: [8])).Message
        );
    }

    [Fact]
    public void A_published_calculator_needs_a_recipe_whose_units_and_types_are_its_own()
    {
        var thai = BuiltInCalculators.Find("thai-breast")!;
        string Refusal(string? covariate) =>
            Assert
                .Throws<RefusalException>(() =>
                    thai.Validate(
                        "size,years,event\n2,1,1\n",
                        covariate is null
                            ? null
                            : $$"""{"outcome": {{Outcome("death")}}, "covariates": [{{covariate}}]}"""
                    )
                )
                .Message;
        Assert.Contains("Give a recipe with an 'outcome'", Refusal(null));
        Assert.Contains("takes it in 'mm'", Refusal("""{"name": "size", "type": "number", "unit": "cm"}"""));
        Assert.Contains("where it is a number", Refusal("""{"name": "size", "type": "category"}"""));
    }

    [Fact]
    public void Patients_who_follow_the_Thai_model_find_it_calibrated_and_deaths_never_judge_disease_free_survival()
    {
        var thai = BuiltInCalculators.Find("thai-breast")!;
        var csv = Csv(thai, 5000, "years,event", (patient, random) =>
            Weibull(
                random.NextDouble(),
                5,
                1,
                -Math.Log(thai.Predict(patient, "overall", "survival", 5).Estimate[0]),
                20 * random.NextDouble()
            )
        );
        var report = thai.Validate(csv, $$"""{"outcome": {{Outcome("death")}}}""");
        var accuracy = Assert.Single(report.Models).Value["survival"];
        Assert.Equal([5, 10], accuracy.Times);
        Assert.InRange(1, accuracy.ObservedOverExpected!.Lower![0], accuracy.ObservedOverExpected.Upper![0]);
        Assert.Contains("'diseaseFree' is left out", report.Notices.Said(Notice.NotValidated));
        Assert.Contains(
            "'dead' is taken to mean death",
            thai.Validate(csv, $$"""{"outcome": {{Outcome("dead")}}}""").Notices.Said(Notice.AssumedOutcome)
        );
    }

    [Fact]
    public void The_esophageal_model_is_judged_by_its_ranking_alone()
    {
        var esophageal = BuiltInCalculators.Find("esophageal")!;
        var report = esophageal.Validate(
            Csv(esophageal, 1000, "years,event", (patient, random) =>
                Weibull(
                    random.NextDouble(),
                    30,
                    1,
                    esophageal.Predict(patient, "dynamic", "hazardRatio", 0).Estimate[0],
                    12
                )
            ),
            $$"""{"outcome": {{Outcome("death")}}}""",
            [0]
        );
        Assert.True(
            report.Models["dynamic"]["hazardRatio"] is { Auc.Lower: [> 0.6], ObservedOverExpected: null, Brier: null }
        );
        Assert.Contains("Recalibrate", report.Notices.Said(Notice.NoBaseline));
    }

    [Fact]
    public void Time_lost_to_one_cause_is_never_judged_with_the_other_deaths_censored()
    {
        var elderly = BuiltInCalculators.Find("elderly-breast")!;
        var csv = Csv(elderly, 500, "years,event,why", (_, random) =>
            [.. Weibull(random.NextDouble(), 12, 1, 1, 11), random.Next(2)]
        );
        Assert.Contains(
            "name its causes 'cancer' and 'other'",
            Assert
                .Throws<RefusalException>(() => elderly.Validate(csv, $$"""{"outcome": {{Outcome("cancer")}}}"""))
                .Message
        );
        var accuracy = elderly
            .Validate(
                csv,
                """
                {"outcome": {"time": {"columns": ["years"], "unit": "years"}, "censored": {"event": ["0"]},
                  "causes": [{"name": "cancer", "when": {"event": ["1"], "why": ["0"]}}, {"name": "other",
                   "when": {"event": ["1"], "why": ["1"]}}]}}
                """
            )
            .Models["timeLost"]["rmtl.cancer"];
        Assert.Equal([3, 4, 5, 6, 7, 8, 9, 10], accuracy.PredictionError!.Times);
        Assert.InRange(0.5, accuracy.CIndex!.Lower![^1], accuracy.CIndex.Upper![^1]);
    }

    [Fact]
    public void A_models_own_outcome_must_have_its_competing_causes_too()
    {
        var cancerOnly = """
            {"time": {"columns": ["time"], "unit": "years"}, "causes": [{"name": "cancer",
             "when": {"cause": ["1"]}}], "censored": {"cause": ["0", "2"]}}
            """;
        Assert.Contains(
            "name its causes",
            Assert
                .Throws<RefusalException>(() =>
                    Fitted.Validate(
                        Other.Csv(),
                        $$"""
                        {"outcome": {{cancerOnly}}, "models": [{"name": "both", "method": "roystonParmar",
                         "outcome": {{cancerOnly}}}]}
                        """
                    )
                )
                .Message
        );
    }

    private static double[] Figures(ValidationReport report) =>
        [
            .. from model in report.Models.Values
            from atTime in model.Values
            from curve in new[]
            {
                atTime.Observed,
                atTime.Expected,
                atTime.Auc,
                atTime.CIndex,
                atTime.Brier,
                atTime.PredictionError,
            }.OfType<Inference.Predictions.Curve>()
            from value in curve.Estimate.Concat(curve.Se!)
            select value,
        ];
}
