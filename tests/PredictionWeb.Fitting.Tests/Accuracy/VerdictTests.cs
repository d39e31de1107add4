using PredictionWeb.Fitting.Verdicts;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Judging;

public class VerdictTests
{
    private const string Rotterdam = """
        "outcome": {
          "time": {"columns": ["days"], "unit": "days"},
          "causes": [{"name": "death", "when": {"outcome": ["died after recurrence", "died without recurrence"]}}],
          "censored": {"outcome": ["alive"]}
        },
        "covariates": [
          {"name": "age", "type": "number"}, {"name": "nodes", "type": "number"}, {"name": "pgr", "type": "number"},
          {"name": "size", "type": "category"}, {"name": "grade", "type": "category"}
        ],
        "models": [{"name": "m", "method": "roystonParmar", "covariates": ["age", "nodes", "pgr", "size", "grade"]}]
        """;

    private static readonly string Patients = Trial.Csv(seed: 1, patients: 500);

    [Fact]
    public void Noise_fails_and_every_prediction_says_so()
    {
        var calculator = Trial.Fit(Patients, Trial.Recipe(Trial.Tuned + Trial.Validated, Trial.Noise));

        Assert.Equal(VerdictLevel.Failed, calculator.Verdict!.Level);
        Assert.Contains(Finding.Discrimination, Codes(calculator));
        Assert.Contains("better than chance", WeakModelNotice(calculator));
    }

    [Fact]
    public void A_covariate_that_reveals_the_follow_up_fails_even_without_validation()
    {
        var withCopy = Patients
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => line.Split(','));
        var csv = Inputs.Csv(
            "years,status,score",
            withCopy.Select(cells =>
                new object[] { cells[0], cells[1], Math.Round(double.Parse(cells[0]) * 7 + double.Parse(cells[3]), 1) }
            )
        );

        var verdict = Trial.Fit(csv, Trial.Recipe(Trial.Tuned, "score")).Verdict!;

        Assert.Equal(VerdictLevel.Failed, verdict.Level);
        Assert.Equal(Notice.PossibleLeak, verdict.Findings[0].Code);
        Assert.Equal(new(RemedyKind.RemoveCovariate, "score"), verdict.Findings[0].Remedy);
    }

    [Fact]
    public void A_swapped_status_fails_and_so_does_its_recalibration()
    {
        var sound = Trial.Recipe(Trial.Validated, "marker");
        var swapped = sound.Replace("dead", "?").Replace("alive", "dead").Replace("?", "alive");

        var calculator = Trial.Fit(Patients, swapped);
        var recalibrated = calculator.Recalibrate(Trial.Csv(seed: 2, patients: 300), sound);

        Assert.Equal(RemedyKind.CheckOutcome, calculator.Verdict!.Findings[0].Remedy!.Kind);
        Assert.Empty(calculator.Verdict.ChecksPassed);
        Assert.All([calculator, recalibrated], version =>
        {
            Assert.Equal(VerdictLevel.Failed, version.Verdict!.Level);
            Assert.Contains(Notice.DoubtfulStatus, Codes(version));
        });
    }

    [Fact]
    public void Straight_lines_on_Rotterdam_are_wrong_for_a_subgroup()
    {
        var calculator = FitRotterdam(Trial.Validated);

        var finding = calculator.Verdict!.Findings[0];
        var evidence = calculator
            .CrossValidated()
            .Subgroups!.Single(subgroup => subgroup.Covariate == finding.Covariate && subgroup.Group == finding.Group);
        Assert.Equal(VerdictLevel.Caution, calculator.Verdict.Level);
        Assert.Equal(Finding.Subgroup, finding.Code);
        Assert.Equal(RemedyKind.Tune, finding.Remedy!.Kind);
        Assert.True(Math.Abs(evidence.Difference.At([5]).Estimate[0]) > 0.05);
        Assert.Empty(WeakModelNotice(calculator));
    }

    [Fact]
    public void A_sound_tuned_fit_passes_although_its_wording_is_missing()
    {
        var calculator = FitRotterdam(Trial.Tuned + Trial.Validated);

        Assert.Equal(VerdictLevel.Passed, calculator.Verdict!.Level);
        Assert.Equal([Finding.MissingWording, Finding.MissingWording], Codes(calculator));
        var worded = calculator with
        {
            Title = "Breast cancer",
            About = new() { Population = "Women after surgery" },
        };
        Assert.Empty(calculator.Verdict.WithWordingOf(worded).Findings);
    }

    [Fact]
    public void Two_coded_levels_need_an_explanation_but_do_not_stop_a_publication()
    {
        var calculator = Trial.Fit(Patients, Trial.Recipe("", "marker"));
        var sex = new Covariate
        {
            Name = "sex",
            Type = CovariateType.Category,
            Levels = ["2", "1"],
        };
        var coded = calculator with { Covariates = [sex] };
        var explained = calculator with { Covariates = [sex with { Help = "1 is male, and 2 is female." }] };
        static bool IsAboutCodes(Finding finding) => finding.Remedy?.Kind == RemedyKind.ExplainCodes;

        Assert.Contains("'sex'", Assert.Single(MissingWords.Of(coded), IsAboutCodes).Message);
        Assert.DoesNotContain(MissingWords.NeededToPublish(coded), IsAboutCodes);
        Assert.DoesNotContain(MissingWords.Of(explained), IsAboutCodes);
    }

    [Fact]
    public void A_check_with_a_wide_interval_claims_no_more_than_it_shows()
    {
        var recipe = Trial.Recipe(Trial.Validated, "marker");

        var small = Trial.Fit(Trial.Csv(seed: 3, patients: 120), recipe).Verdict!.ChecksPassed;
        var large = FitRotterdam(Trial.Tuned + Trial.Validated).Verdict!.ChecksPassed;

        Assert.Contains(small, check => check.Contains("too small to exclude", StringComparison.Ordinal));
        Assert.DoesNotContain(large, check => check.Contains("too small to exclude", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_validation_the_verdict_is_unchecked()
    {
        var verdict = Trial.Fit(Patients, Trial.Recipe("", "marker")).Verdict!;

        Assert.Equal(VerdictLevel.Unchecked, verdict.Level);
        Assert.Equal(RemedyKind.Validate, verdict.Findings[0].Remedy!.Kind);
    }

    [Fact]
    public void The_required_size_is_that_of_Rileys_example() =>
        Assert.InRange(SampleSize.Required(parameters: 30, rSquared: 0.051), 5143, 5144);

    [Fact]
    public void Too_few_patients_for_the_parameters_are_a_finding()
    {
        var few = Trial.Csv(seed: 3, patients: 120);

        Assert.Contains(
            Finding.SampleSize,
            Codes(Trial.Fit(few, Trial.Recipe(Trial.Validated, ["marker", .. Trial.Noise])))
        );
        Assert.DoesNotContain(Finding.SampleSize, Codes(Trial.Fit(few, Trial.Recipe(Trial.Validated, "marker"))));
    }

    [Fact]
    public void Under_tuning_the_default_horizon_is_validated_whatever_times_the_recipe_names()
    {
        const string keys = """ "tuning": "automatic", "validation": {"times": [2]}, """;
        var calculator = Trial.Fit(Patients, Trial.Recipe(keys, "marker"));

        Assert.Equal(5, calculator.Verdict!.Time);
        Assert.Equal([2, 5], calculator.CrossValidated().Times);
    }

    [Fact]
    public void Without_tuning_only_the_times_asked_for_are_validated_and_the_nearest_is_judged()
    {
        var calculator = Trial.Fit(Patients, Trial.Recipe(""" "validation": {"times": [2, 6]}, """, "marker"));

        Assert.Equal(6, calculator.Verdict!.Time);
        Assert.Equal([2, 6], calculator.CrossValidated().Times);
    }

    [Fact]
    public void The_default_horizon_is_one_that_enough_patients_reach()
    {
        // Ten patients are followed for 8 years, and all others for less than 3.
        var rows = Enumerable
            .Range(1, 300)
            .Select(k => new object[] { k <= 10 ? 8 : k / 101.0, k % 3 == 0 ? "alive" : "dead", k % 7 });

        var calculator = Trial.Fit(Inputs.Csv("years,status,marker", rows), Trial.Recipe("", "marker"));

        Assert.True(calculator.Models[0].Answers(5));
        Assert.Equal(2, new HeadlineChoice(calculator).DefaultHorizon);
    }

    [Fact]
    public void A_level_that_stops_the_cross_validation_fails_with_the_levels_to_merge()
    {
        static string Stage(int k) => k == 50 ? "III" : ((string[])["I", "II"])[k % 2];
        var rows = Enumerable
            .Range(1, 200)
            .Select(k => new object[] { k / 20.0, k % 3 == 0 ? "alive" : "dead", Stage(k) });
        var recipe = Trial
            .Recipe(Trial.Validated, "stage")
            .Replace("\"number\"", """ "category", "levels": ["I", "II", "III"] """);

        var finding = Trial.Fit(Inputs.Csv("years,status,stage", rows), recipe).Verdict!.Findings[0];

        Assert.Equal(VerdictLevel.Failed, finding.Level);
        Assert.Equal(RemedyKind.MergeLevels, finding.Remedy!.Kind);
        Assert.Equal(["II", "III"], finding.Remedy.Levels!);
    }

    private static Calculator FitRotterdam(string keys) =>
        Trial.Fit(File.ReadAllText(Repository.Cohort("rotterdam.csv")), "{" + keys + Rotterdam + "}");

    private static string[] Codes(Calculator calculator) =>
        [.. calculator.Verdict!.Findings.Select(finding => finding.Code)];

    private static string WeakModelNotice(Calculator calculator) =>
        Predictor.Predict(calculator, SimulatedPatients.Example(calculator), [1]).Notices.Said(Notice.WeakModel);
}
