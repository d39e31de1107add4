using System.Text.Json;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Tests.TreatmentEffect;

public class EffectStudyTests
{
    private static readonly TreatedCohort Plain = TreatedCohort.Random(5, 1200);

    public static TheoryData<string, string[]> BadOptions =>
        new()
        {
            { """ "times": [5, 40] """, ["'effect.times' asks for 40 years", "followed beyond"] },
            { """ "times": [0.05] """, ["'effect.times'", "no events of 'cancer'"] },
            { """ "band": {"to": 40} """, ["'effect.band.to'", "followed beyond"] },
            { """ "band": {"from": 40} """, ["'effect.band.from'", "followed beyond"] },
            { """ "band": {"from": 0} """, ["'effect.band.from'", "above 0"] },
            { """ "band": {"from": 5, "to": 2} """, ["'effect.band.from'", "before 'to'"] },
            { """ "confounders": ["age", "drug"] """, ["includes the treatment"] },
        };

    [Fact]
    public void A_tiny_tied_cohort_matches_the_sums_by_hand()
    {
        var report = new TreatedCohort([
            new(1, 1, 1),
            new(1, 2, 1),
            new(1, 0, 1),
            new(2, 1, 1),
            new(4, 0, 1),
            new(2, 1, 0),
            new(3, 2, 0),
            new(3, 0, 0),
        ]).Study(""" "times": [3] """);
        Assert.Equal(2 * 0.2 + Math.Exp(-0.4) * 0.5, report.Curves.Adjusted.Treated.Estimate[0], 1e-12);
        Assert.Equal(1 / 3.0, report.Curves.Adjusted.Control.Estimate[0], 1e-12);
        Assert.Equal([0, 0.2, 0.2 + Math.Exp(-0.4) * 0.5], report.Incidence.Adjusted.Treated.Estimate[..3], (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
        Assert.Equal((1, 2), (report.Arms.Treated.AtRisk[0], report.Arms.Control.AtRisk[0]));
        Assert.Equal([Notice.NoConfounders, Notice.FewEvents], report.Notices.Select(notice => notice.Code).Distinct());
        Assert.EndsWith("so there may be no difference).", report.Summary);
    }

    [Fact]
    public void One_binary_confounder_is_balanced_exactly_by_weights_worked_by_hand()
    {
        // A quarter of stage 0 is treated, and half of stage 1.
        var report = new TreatedCohort([
            .. Plain
                .Rows.Take(400)
                .Select((row, i) => row with { Stage = i / 200, Drug = i % (i < 200 ? 4 : 2) == 0 ? 1 : 0 }),
        ]).Study(""" "confounders": ["stage"] """);
        var balance = Assert.Single(report.Diagnostics.Balance);
        Assert.Equal((2 / 3.0 - 0.4) / Math.Sqrt((2 / 9.0 + 0.24) / 2), balance.Before, 1e-9);
        Assert.Equal(0, balance.After, 1e-9);
        Assert.Equal(400.0 * 400 / (50 * 16 + 100 * 4), report.Arms.Treated.EffectiveSize, 1e-6);
        var heaviest = report.Diagnostics.LargestWeights.Treated[0];
        Assert.Equal([4, 0.25, 0.01], [heaviest.Weight, heaviest.Propensity, heaviest.Share], (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.True(heaviest.Line < 202 && heaviest.Line % 4 == 2);
    }

    [Fact]
    public void Defaults_reach_from_ten_events_in_each_arm_to_the_shorter_follow_up_and_can_be_asked_for_again()
    {
        var report = Plain.Study();
        var end = Plain.Rows.GroupBy(row => row.Drug).Min(arm => arm.Max(row => row.Years));
        var events = Plain.Rows.Where(row => row.Cause == 1).OrderBy(row => row.Years).ToList();
        var tenth = events.GroupBy(row => row.Drug).Max(arm => arm.ElementAt(9).Years);
        Assert.Equal(new BandOptions(events.First(row => row.Years > tenth).Years, end), report.Effect.Band);
        Assert.Equal([2.5, 5, 7.5, 10, 12.5, end], report.Effect.Times!);
        Assert.StartsWith("In the 12.5 years after diagnosis, patients with drug '1' lost on average", report.Summary);
        var again = Plain.Study(
            $"{TreatedCohort.Adjusted}, \"times\": {Json(report.Effect.Times)}, \"band\": {Json(report.Effect.Band)}"
        );
        Assert.Equal(Json(report), Json(again));
    }

    [Fact]
    public void Neither_the_threads_nor_the_order_of_rows_change_a_digit()
    {
        var cohort = TreatedCohort.Random(6, 20_000, perYear: 365);
        const string keys = TreatedCohort.Adjusted + """, "times": [5]""";
        var one = Cores.Using(1, () => cohort.Study(keys));
        Assert.Equal(Json(one), Json(Cores.Using(2, () => cohort.Study(keys))));
        var reversed = new TreatedCohort([.. cohort.Rows.Reverse()]).Study(keys);
        Assert.Equal(Json(one), Json(reversed with { Diagnostics = one.Diagnostics }));
        Assert.NotEqual(one.Band.CriticalValue, cohort.Study(keys + """, "seed": 2""").Band.CriticalValue);
    }

    [Fact]
    public void Memory_grows_in_step_with_patients_when_all_times_are_distinct()
    {
        long Allocated(int patients) => Cores.Using(1, () =>
            {
                var cohort = TreatedCohort.Random(7, patients, perYear: 1e7);
                var before = GC.GetAllocatedBytesForCurrentThread();
                cohort.Study(TreatedCohort.Adjusted + """, "times": [5]""");
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });
        Assert.InRange(Allocated(24_000), 0, 5 * Allocated(6000));
    }

    [Theory]
    [MemberData(nameof(BadOptions))]
    public void Options_that_the_cohort_cannot_answer_are_refused(string keys, string[] words) =>
        AssertRefuses(() => Plain.Study(keys), words);

    [Fact]
    public void A_treatment_must_have_two_values_and_events_in_each()
    {
        AssertRefuses(
            () => Plain.Changed(row => row with { Drug = row.Drug + row.Stage }).Study(),
            "must have two values",
            "'0', '1' and '2'",
            "'cuts'"
        );
        AssertRefuses(() => Plain.Changed(row => row with { Drug = 1 }).Study(), "must have two values", "it has 1");
        AssertRefuses(() => Plain.Study(treated: "yes"), "'effect.treated' must be '0' or '1'");
        AssertRefuses(
            () => Plain.Changed(row => row is { Drug: 1, Cause: 1 } ? row with { Cause = 2 } : row).Study(),
            "no events of 'cancer'",
            "'drug' = '1'"
        );
        AssertRefuses(
            () => Plain.Changed(row => row with { Years = row.Years + 20 * row.Drug }).Study(),
            "share no time"
        );
    }

    [Fact]
    public void A_separable_treatment_is_refused_with_what_separates_it()
    {
        AssertRefuses(
            () => Plain.Changed(row => row with { Drug = row.Age > 60 ? 1 : 0 }).Study(),
            "separable",
            "'age' is at most 60"
        );
        AssertRefuses(
            () => Plain.Changed(row => row with { Drug = row.Drug * row.Stage }).Study(),
            "separable",
            "every patient with 'stage' = '0'"
        );
        AssertRefuses(
            () => Plain.Changed(row => row with { Drug = row.Age > 50 + 20 * row.Stage ? 1 : 0 }).Study(),
            "separable",
            "'age' and 'stage'"
        );
        AssertRefuses(
            () =>
                Plain
                    .Changed(row =>
                        row.Age == 50 + 20 * row.Stage ? row : row with { Drug = row.Age > 50 + 20 * row.Stage ? 1 : 0 }
                    )
                    .Study(),
            "separable"
        );
    }

    [Fact]
    public void Poor_overlap_gives_notices_and_trims_no_weight()
    {
        var report = TreatedCohort.Random(8, 3000, confounding: 5).Study();
        Assert.Superset(
            new HashSet<string> { Notice.PoorOverlap, Notice.UnstableWeights },
            report.Notices.Select(notice => notice.Code).ToHashSet()
        );
        var heaviest = report.Diagnostics.LargestWeights.Treated[0];
        Assert.Equal(1 / report.Diagnostics.Propensity.Treated.Quantiles[0], heaviest.Weight, 1e-9);
        Assert.True(heaviest.Weight > 50);
    }

    [Fact]
    public void A_sound_study_has_no_notice() =>
        Assert.Empty(Plain.Study(TreatedCohort.Adjusted + """, "times": [3, 8]""").Notices);

    [Fact]
    public void A_band_that_starts_on_few_events_gives_a_notice() =>
        Assert.Contains(
            Plain.Study(TreatedCohort.Adjusted + """, "times": [5], "band": {"from": 0.1}""").Notices,
            notice => notice.Code == Notice.FewEvents
        );

    [Fact]
    public void Follow_up_in_whole_years_or_cut_short_by_stage_gives_a_notice()
    {
        Assert.Contains(TreatedCohort.Random(9, 10_000, perYear: 1).Study().Notices, notice =>
            notice.Code == Notice.CoarseTimes
        );
        var early = Plain
            .Changed(row => row is { Stage: 1, Cause: 0 } ? row with { Years = row.Years / 4 } : row)
            .Study();
        Assert.Contains(
            "'stage'",
            Assert.Single(early.Notices, notice => notice.Code == Notice.CensoringDependsOnCovariate).Message
        );
    }

    [Fact]
    public void A_level_without_events_costs_only_the_adjusted_Fine_Gray_ratio()
    {
        var report = Plain.Changed(row => row is { Stage: 0, Cause: 1 } ? row with { Cause = 2 } : row).Study();
        Assert.Null(report.FineGray.Adjusted);
        Assert.NotNull(report.FineGray.Unadjusted);
        Assert.Contains(report.Notices, notice =>
            notice.Message.StartsWith("A Fine-Gray ratio is left out", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Any_small_cohort_is_refused_or_gives_finite_numbers()
    {
        var answered = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            try
            {
                // Writing JSON throws on a number that is not finite.
                var report = TreatedCohort.Random(seed, 6 + seed / 4, perYear: seed % 3 == 0 ? 0.25 : 12).Study();
                Assert.DoesNotContain("NaN", Json(report));
                Assert.All(report.Band.Se, se => Assert.True(se > 0));
                answered++;
            }
            catch (RefusalException refusal)
            {
                Assert.EndsWith(".", refusal.Message);
            }
        }

        Assert.InRange(answered, 60, 149);
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, JsonFormat.Compact);

    private static void AssertRefuses(Func<EffectReport> study, params string[] words)
    {
        var message = Assert.Throws<RefusalException>(study).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }
}
