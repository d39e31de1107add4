using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Comparisons;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>No patient is predicted by a fit that has seen them.</summary>
public class HeldOutPatientTests
{
    private const string LaterYears = """ "validation": {"holdOut": {"cohort": {"atLeast": 2007}}, "times": [5]}, """;

    private static readonly string Patients = Trial.Csv(seed: 1, patients: 600);

    [Fact]
    public void On_pure_noise_the_tuned_and_cross_validated_C_index_is_one_half()
    {
        const int Cohorts = 20;
        var recipe = Trial.Recipe(Trial.Tuned + """ "validation": {"times": [5]}, """, Trial.Noise);
        var calculators = Enumerable.Range(1, Cohorts).Select(seed => Trial.Fit(Trial.Csv(seed, 300), recipe)).ToList();

        var crossed = calculators.ConvertAll(calculator => calculator.CrossValidated().CIndex!);
        var apparent = calculators.Average(calculator =>
            calculator.Validations![0].Models["m"]["survival"].CIndex!.Estimate[0]
        );

        Assert.True(apparent > 0.55, $"The fits must have learnt noise, but the apparent C-index is {apparent}.");
        Assert.Equal(0.5, crossed.Average(index => index.Estimate[0]), tolerance: 0.02);
        Assert.InRange(crossed.Count(index => index.Lower![0] < 0.5 && index.Upper![0] > 0.5), 0.8 * Cohorts, Cohorts);
    }

    [Fact]
    public void Held_out_patients_are_predicted_as_requests_to_a_fit_of_the_others_gaps_included()
    {
        const string Keys = Trial.Tuned + Trial.Imputing;
        var calculator = Trial.Fit(Patients, Trial.Recipe(Keys + LaterYears, "partial", "noise1"));
        var earlier = Trial.Fit(
            Patients,
            Trial.Recipe(Keys + """ "exclude": {"cohort": {"atLeast": 2007}}, """, "partial", "noise1")
        );
        var laterRecipe = Trial.Recipe(Keys + """ "exclude": {"cohort": {"below": 2007}}, """, "partial", "noise1");
        var later = Study.Read(Inputs.TableOf(Patients), Trial.Read(laterRecipe)).Cohort;

        double Survival(int position) =>
            earlier.Predict(new(earlier.Covariates, later.RecordedAt(position)), "m", "survival", 5).Estimate[0];
        var expected = 1 - Enumerable.Range(0, later.Count).Average(Survival);

        var report = calculator.Validations![1];
        Assert.True(report.HeldOut);
        Assert.Equal(180, report.Cohort.Used);
        Assert.Equal(600, calculator.Cohort!.Used);
        Assert.Equal(expected, calculator.CrossValidated().Expected!.Estimate[0], 1e-9);
        Assert.Contains("30 of the 180 patients", report.Notices.Said(Notice.Imputed));
    }

    [Theory]
    [InlineData("2020", "none")]
    [InlineData("1990", "all")]
    public void A_hold_out_of_nobody_or_everybody_is_refused(string year, string who)
    {
        var recipe = Trial.Recipe(LaterYears.Replace("2007", year), "marker");

        var refusal = Assert.Throws<RefusalException>(() => Trial.Fit(Patients, recipe));

        Assert.Contains($"matches {who} of the 600 patients", refusal.Message);
    }

    [Fact]
    public void A_draft_is_cross_validated_before_it_is_compared_on_its_own_patients()
    {
        var live = Trial.Fit(Trial.Csv(seed: 2, patients: 500), Trial.Recipe("", "noise1"));
        var draft = Trial.Fit(Patients, Trial.Recipe(Trial.Validated, ["marker", .. Trial.Noise]));

        var comparison = Compare(draft, live);

        Assert.True(comparison.DraftIsCrossValidated);
        Assert.False(comparison.LiveIsCrossValidated);
        Assert.Equal(draft.CrossValidated().Auc!.At([5]).Estimate[0], comparison.Auc.Draft, tolerance: 1e-3);
        Assert.Equal(
            live.Validate(Patients, times: [5]).Models["m"]["survival"].Brier!.Estimate[0],
            comparison.Brier.Live,
            1e-12
        );
        Assert.True(comparison.Auc.Difference.Lower > 0);
        Assert.True(comparison.Brier.Difference.Upper < 0);
    }

    [Fact]
    public void The_interval_of_a_difference_is_paired()
    {
        var other = Trial.Csv(seed: 2, patients: 500);
        var live = Trial.Fit(other, Trial.Recipe("", "marker"));
        var draft = Trial.Fit(other, Trial.Recipe("", "marker", "noise1"));

        var unpaired = live.Validate(Patients, times: [5]).Models["m"]["survival"].Auc!.Se![0];

        Assert.Equal(new(0, 0, 0, 0), Compare(live, live).Auc.Difference);
        Assert.InRange(Compare(draft, live).Auc.Difference.Se, double.Epsilon, unpaired / 3);
    }

    private static Comparison Compare(Calculator draft, Calculator live) =>
        PairedComparison.Compare(Inputs.TableOf(Patients), new(draft, null), new(live, null), FitContext.Default);
}
