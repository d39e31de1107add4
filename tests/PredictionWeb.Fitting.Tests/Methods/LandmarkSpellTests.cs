using CsCheck;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Methods;

/// <summary>Delayed entry, onsets and updated covariates in the landmark model.</summary>
public class LandmarkSpellTests
{
    private static readonly LandmarkOptions Options = FollowedCohort.Options;
    private static readonly FollowedCohort Usual = FollowedCohort.Random(3, 700);

    [Fact]
    public void The_likelihood_and_the_counts_are_those_of_the_stacked_data()
    {
        var fit = Options.Fit(Usual.Cohort(), FitContext.Default);
        var beta = fit.Model.CoefficientTable().Select(row => row.Value.Estimate).ToArray();
        var stack = (
            from s in Options.Landmarks!
            from patient in Usual.Patients
            let r = s / 4
            let z = patient.KnownAt(s)
            let x = z.Concat(z.Select(value => value * r)).Concat(z.Select(value => value * r * r)).Concat([r, r * r])
            let row = (Start: Math.Max(s, patient.Entry), Stop: Math.Min(patient.Exit, s + 3))
            where row.Start < row.Stop
            select new
            {
                Landmark = s,
                row.Start,
                row.Stop,
                Died = patient.Cause > 0 && patient.Exit <= s + 3,
                Risk = Math.Exp(Vectors.Dot([.. x], beta)),
            }
        ).ToList();
        double RiskAt(double time) => stack.Where(row => row.Start < time && time <= row.Stop).Sum(row => row.Risk);

        var logLikelihood = stack.Where(row => row.Died).Sum(row => Math.Log(row.Risk / RiskAt(row.Stop)));
        var counts = stack.GroupBy(row => row.Landmark).Select(rows => (rows.Count(), rows.Count(row => row.Died)));
        Assert.Equal(logLikelihood, fit.LogLikelihood!.Value, 1e-7);
        Assert.Equal(counts, fit.Model.LandmarkCounts().Select(count => (count.Patients, count.Events)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void Analytic_derivatives_match_numeric_ones(int? cause)
    {
        var supermodel = SupermodelOf(Usual.Cohort(), cause);
        Derivatives.AssertMatch(supermodel.Evaluate, Derivatives.Near(new double[supermodel.Terms.Length], 0.4));
    }

    [Fact]
    public void Penalised_derivatives_match_numeric_ones()
    {
        var supermodel = SupermodelOf(FollowedCohort.Random(4, 300, missing: 0.2).Cohort(tuned: true), cause: 1);
        var terms = TunedSupermodel.Terms(supermodel);
        var penalised = TunedSupermodel.Penalised(supermodel, terms);
        Derivatives.AssertMatch(penalised.Evaluate, Derivatives.Near(new double[terms.Length], 0.4));
    }

    [Fact]
    public void Changing_the_future_leaves_the_design_of_the_past_as_it_was() =>
        Seeded.ForAll(Gen.Select(Gen.Int[1, 1000], Gen.Int[0, 3]), seed: 15, cases: 12, sample =>
        {
            var (seed, landmark) = sample;
            var now = Options.Landmarks![landmark];
            var cohort = FollowedCohort.Random(seed, 80, missing: 0.2);
            var changed = cohort.With(patient => WithAnotherFuture(patient, now));
            for (var past = 0; past <= landmark; past++)
            {
                Assert.Equal(DesignAt(cohort, past), DesignAt(changed, past), (a, b) => Math.Abs(a - b) < 1e-9);
            }

            Assert.NotEqual(DesignAt(cohort, landmark + 1), DesignAt(changed, landmark + 1));
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Row_order_threads_and_the_unit_of_time_change_nothing(bool tuned)
    {
        // With so many patients the sums are divided among threads.
        var cohort = FollowedCohort.Random(5, 17_000, missing: tuned ? 0.1 : 0);
        var options = Options with { ByCause = true, IsTuned = tuned };
        static double ViaDays(double years) => years * 365.25 * (1 / 365.25) * (1 + 1e-15);
        static Change[] InDays(Change[] changes) => [.. changes.Select(at => at with { Time = ViaDays(at.Time) })];
        var inDays = cohort.With(patient =>
            patient with
            {
                Entry = ViaDays(patient.Entry),
                Exit = ViaDays(patient.Exit),
                Visits = InDays(patient.Visits),
                Relapse = InDays(patient.Relapse),
            }
        );

        var expected = Cores.Using(1, () => cohort.Fit(options)).Figures();
        var reversed = new FollowedCohort([.. Enumerable.Reverse(cohort.Patients)]);
        Assert.Equal(expected, Cores.Using(2, () => reversed.Fit(options)).Figures());
        Assert.Equal(expected, inDays.Fit(options).Figures(), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_patient_with_an_onset_gets_a_notice_and_no_value_at_time_0()
    {
        var fit = Usual.Fit(Options with { Landmarks = null });
        var notices = new List<Notice>();
        var curves = fit.Model.Predict(fit.Patient(relapse: 1), [0, 2], notices);
        Assert.All(curves.Values, curve => Assert.Equal([2], curve.Times));
        Assert.Contains("cannot be 'yes' at year 0", Assert.Single(notices).Message);
        Assert.Empty(fit.Model.Evaluate(fit.Patient(relapse: 1), [0], gradients: false, []));

        var without = fit.Predict(relapse: 0, 0, 2)["dynamicSurvival"];
        Assert.Equal([0, 2], without.Times);
        Assert.True(curves["dynamicSurvival"].Upper![0] < without.Lower![1]);
    }

    [Theory]
    [InlineData(Selection.None)]
    [InlineData(Selection.Backward)]
    public void An_onset_that_is_seen_at_two_landmarks_has_no_quadratic_term(Selection selection)
    {
        var fit = Usual.Fit(Options with { Landmarks = [0, 1, 2], Selection = selection });
        Assert.Contains("relapse=yes:s^2", fit.Model.DroppedTerms);
        Assert.Contains(fit.Notices, notice => notice.Message.Contains("only 2 landmarks"));
    }

    [Fact]
    public void A_landmark_at_which_nobody_is_under_observation_is_refused_and_is_no_default()
    {
        var late = new FollowedCohort([.. Usual.Patients.Where(patient => patient.Entry >= 0.5)]);
        var refusal = Assert.Throws<RefusalException>(() => late.Fit(Options));
        Assert.Contains("Nobody is under observation at the landmark 0:", refusal.Message);

        var fit = late.Fit(Options with { Landmarks = null });
        Assert.Equal(0.5, fit.Model.Range.From);
        Assert.Contains(fit.Notices, notice => notice.Code == Notice.OutsideFollowUp);
    }

    [Fact]
    public void A_time_within_a_window_at_which_nobody_is_under_observation_is_refused()
    {
        var withGap = new FollowedCohort([
            .. Usual.Patients.Where(patient => patient.Exit <= 1.5 || patient.Entry >= 2),
        ]);
        var refusal = Assert.Throws<RefusalException>(() => withGap.Fit(Options));
        Assert.Contains("between 1.5 and 2 years", refusal.Message);
    }

    [Theory]
    [InlineData(false, 1e-7)]
    [InlineData(true, 1e-4)]
    public void Recalibrating_on_the_same_patients_changes_no_estimate(bool tuned, double tolerance)
    {
        var options = Options with { ByCause = true, IsTuned = tuned };
        var before = FollowedCohort.Random(6, 700, missing: tuned ? 0.1 : 0).Fit(options);
        var local = LandmarkRecalibration.Recalibrate(before.Model, options, before.Cohort, [], FitContext.Default)!;
        foreach (var (name, curve) in local.Model.Predict(before.Patient(relapse: 1), [1, 3.3], []))
        {
            var expected = before.Predict(relapse: 1, 1, 3.3)[name];
            Assert.Equal(expected.Estimate, curve.Estimate, (a, b) => Math.Abs(a - b) < tolerance);
            Assert.NotNull(curve.Lower);
        }
    }

    private static Supermodel SupermodelOf(Cohort cohort, int? cause)
    {
        var sets = new RiskSets(cohort, Options.Landmarks!, Options.Window!.Value);
        var spells = new Spells(sets, Options.Covariates);
        var design = Design.WithKnownEffects(spells.Variables);
        return new(new(sets, spells, design.Columns, degree: 2, cause), design);
    }

    private static FollowedPatient WithAnotherFuture(FollowedPatient patient, double now)
    {
        if (patient.Exit <= now)
        {
            return patient;
        }

        var soon = now + 1e-6;
        return patient with
        {
            Exit = patient.Exit + 2,
            Cause = (patient.Cause + 1) % 3,
            Visits = [.. patient.Visits.Where(visit => visit.Time <= now), new(soon, 99)],
            Relapse = patient.Relapse.Any(relapse => relapse.Time <= now) ? patient.Relapse : [new(soon, 1)],
        };
    }

    /// <summary>The design columns of those at risk at a landmark, in the order of the rows.</summary>
    private static double[] DesignAt(FollowedCohort followed, int landmark)
    {
        var cohort = followed.Cohort(tuned: true);
        var spells = new Spells(new(cohort, Options.Landmarks!, Options.Window!.Value), Options.Covariates);
        double[][] columns = [.. spells.Variables.SelectMany(variable => variable.RawColumns())];
        return
        [
            .. from spell in Enumerable.Range(0, spells.Count)
            where spells.RunOf(spell).First <= landmark && landmark < spells.RunOf(spell).End
            orderby cohort.Row[spells.Patient[spell]]
            from column in columns
            select column[spell],
        ];
    }
}
