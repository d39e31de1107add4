using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>Validation and recalibration with gaps, onsets and recent follow-up.</summary>
public class FollowedPatientTests
{
    private const string WithOnset = $$$"""
        {
          {{{Trial.Tuned}}} {{{Trial.Imputing}}} "validation": {"folds": 3, "times": [0, 3]}, {{{Trial.Outcome}}},
          "covariates": [
            {"name": "partial", "type": "number"},
            {"name": "relapse", "type": "category", "onset": {"time": {"columns": ["relapse"], "unit": "years"} } }
          ],
          "models": [{"name": "m", "method": "landmark", "covariates": ["partial", "relapse"], "window": 3,
                      "landmarks": [0, 1, 2, 3, 4], "byCause": true}]
        }
        """;

    private static readonly string Others = Trial.Csv(seed: 2, patients: 400);
    private static readonly Lazy<Calculator> Landmark = new(() =>
        Trial.Fit(Trial.Csv(seed: 1, patients: 500), WithOnset)
    );

    [Fact]
    public void A_landmark_model_is_judged_with_the_values_known_at_each_time()
    {
        const double Survived = 3;
        var calculator = Landmark.Value;
        var known = Study.Read(Inputs.TableOf(Others), Trial.Read(WithOnset)).Cohort.KnownAt(Survived);
        double Risk(int position) =>
            calculator
                .Predict(new(calculator.Covariates, known.RecordedAt(position)), "m", "dynamicCif.death", Survived)
                .Estimate[0];
        var atRisk = Enumerable.Range(0, known.Count).Where(position => known.Time[position] > Survived);

        var report = calculator.Validate(Others, times: [Survived]);

        var accuracy = report.Models["m"]["dynamicCif.death"];
        Assert.Equal(atRisk.Average(Risk), accuracy.Expected!.Estimate[0], 1e-9);
        Assert.Contains(accuracy.Subgroups!, subgroup => subgroup is { Covariate: "relapse", Group: "yes" });
        Assert.Contains("100 values of 'partial'", report.Notices.Said(Notice.Imputed));
        Assert.Equal([0, 3], calculator.CrossValidated("dynamicSurvival").CIndex!.Times);
    }

    [Fact]
    public void A_patient_with_an_onset_at_time_zero_is_judged_only_at_later_times()
    {
        const string RelapsedAtStart = "6,dead,2000,1,1,0,1,1,1,1,1,1\n";

        var without = Landmark.Value.Validate(Others, times: [0, 3]).Models["m"]["dynamicSurvival"];
        var with = Landmark.Value.Validate(Others + RelapsedAtStart, times: [0, 3]).Models["m"]["dynamicSurvival"];

        Assert.Equal(without.Expected!.Estimate[0], with.Expected!.Estimate[0], 1e-12);
        Assert.Equal(without.Events[1] + 1, with.Events[1]);
    }

    [Fact]
    public void A_recalibration_keeps_onsets_tuning_and_imputation_in_the_current_format()
    {
        var source = Landmark.Value with { FormatVersion = CalculatorFile.FirstFormatVersion };

        var local = source.Recalibrate(Others);

        Assert.Equal(CalculatorFile.FormatVersion, local.FormatVersion);
        Assert.True(local.Covariate("relapse").Onset);
        Assert.Equivalent(source.Models[0].Tuning, local.Models[0].Tuning, strict: true);
        Assert.Equivalent(
            source.Covariate("partial").Distribution,
            local.Covariate("partial").Distribution,
            strict: true
        );
        Assert.True(Recipes.Recipe.Read(local.Recipe!.Value).IsTuned);
        Assert.Equal(400, local.Cohort!.Used);
        Assert.Equal(400, local.Validate(Others).Cohort.Used);
        Assert.Equal(VerdictLevel.Unchecked, local.Verdict!.Level);
    }

    [Fact]
    public void Recalibrating_on_recent_follow_up_brings_an_old_calculator_up_to_date()
    {
        const double RecentRate = 0.1;
        var csv = Registry(earlierRate: 3 * RecentRate, RecentRate);
        string Recipe(string since) =>
            Trial
                .Recipe(Trial.Validated, "marker")
                .Replace(
                    """{"columns": ["years"], "unit": "years"}""",
                    $$"""{"from": "start", "to": "end"{{since}}}"""
                );
        double Survival(Calculator calculator) =>
            calculator.Predict(SimulatedPatients.Example(calculator), "m", "survival", 5).Estimate[0];

        var old = Trial.Fit(csv, Recipe(""));
        var recent = old.Recalibrate(csv, Recipe(""", "since": "2010-01-01" """));

        var truth = Math.Exp(-5 * RecentRate);
        Assert.True(Survival(old) < truth - 0.15);
        Assert.Equal(truth, Survival(recent), tolerance: 0.04);
        Assert.Equal(1, recent.CrossValidated().ObservedOverExpected!.At([5]).Estimate[0], tolerance: 0.05);
    }

    /// <summary>
    /// Patients diagnosed from 2000 to 2014 and followed to 2015, whose hazard falls at the start of 2010.
    /// </summary>
    private static string Registry(double earlierRate, double recentRate)
    {
        const double YearOfChange = 10;
        const double ClosingYear = 15;
        var random = new SeededRandom(1);
        static string Date(double years) => $"{new DateOnly(2000, 1, 1).AddDays((int)(365.25 * years)):yyyy-MM-dd}";
        object[] Row()
        {
            var start = (ClosingYear - 0.1) * random.NextDouble();
            var earlyDeath = start - Math.Log(random.NextDouble()) / earlierRate;
            var recentDeath = Math.Max(start, YearOfChange) - Math.Log(random.NextDouble()) / recentRate;
            var death = earlyDeath < YearOfChange ? earlyDeath : recentDeath;
            return
            [
                Date(start),
                Date(Math.Min(death, ClosingYear)),
                death < ClosingYear ? "dead" : "alive",
                random.Next(9),
            ];
        }

        return Inputs.Csv("start,end,status,marker", Enumerable.Range(0, 3000).Select(_ => Row()));
    }
}
