using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Import;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class TunedRmtlTests
{
    private static readonly GappedCohort Patients = GappedCohort.Random(31, 600);
    private static readonly Lazy<Study> Rotterdam = new(ReadRotterdam);

    public static TheoryData<RmtlLink> Links => [.. Enum.GetValues<RmtlLink>()];

    private static string Model(RmtlLink link, string keys = "") =>
        $$"""
            {"name": "lost", "method": "dynamicRmtl", "cause": "cancer",
             "link": "{{link.ToString().ToLowerInvariant()}}",
             "covariates": ["age", "marker", "stage", "treated"] {{keys}} }
            """;

    private static Study ReadRotterdam()
    {
        using var file = File.OpenRead(Repository.PathOf("samples/rotterdam.csv"));
        var recipe = Recipe.Read(File.ReadAllBytes(Repository.PathOf("samples/rotterdam.recipe.json")));
        return Study.Read(Table.Read(file, null, ImportLimits.Default), recipe with { Tuning = TuningMode.Automatic });
    }

    private static ModelFit FitRotterdam(Func<DynamicRmtlOptions, DynamicRmtlOptions> change)
    {
        var options = Rotterdam.Value.Recipe.Models.OfType<DynamicRmtlOptions>().Single();
        return CalculatorFitter.FitModel(Rotterdam.Value, change(options), FitContext.Default);
    }

    /// <summary>The area under the Aalen-Johansen incidence of the first cause, by the midpoint rule.</summary>
    private static double ObservedTimeLost(Cohort cohort, double horizon)
    {
        const int Steps = 1000;
        double[] midpoints = [.. Enumerable.Range(0, Steps).Select(step => horizon * (step + 0.5) / Steps)];
        return horizon * AalenJohansen.Incidence(cohort.Time, cohort.Cause, 2, midpoints)[0].Estimate.Average();
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void Penalised_derivatives_match_numeric_ones(RmtlLink link)
    {
        var cohort = Patients.Study().Cohort;
        var design = Design.ForTuning(cohort, ["marker", "stage"], new(), []);
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, [], new()));
        var logHorizon = link != RmtlLink.Identity;
        var equation = new RmtlEquation(cohort, 1, design, weights, [1, 2, 4, 6, 8], 2, link, logHorizon, true);

        var (evaluate, start) = new TunedRmtl(equation, design).FirstObjective();

        Derivatives.AssertMatch(evaluate, Derivatives.Near(start, 0.2));
    }

    [Theory]
    [InlineData(RmtlLink.Log, false)]
    [InlineData(RmtlLink.Log, true)]
    [InlineData(RmtlLink.Logit, false)]
    [InlineData(RmtlLink.Logit, true)]
    public void Mean_time_lost_in_Rotterdam_is_near_the_observed_at_every_horizon(RmtlLink link, bool fromOneYear)
    {
        var cohort = Rotterdam.Value.Cohort;
        var given = fromOneYear ? Times.Divide(1, 10.5, 19) : null;
        var fit = FitRotterdam(options => options with { Link = link, Horizons = given });
        var horizons = ((DynamicRmtlOptions)fit.Completed).Horizons!;

        var curves = Enumerable
            .Range(0, cohort.Count)
            .Select(position => fit.Model.Evaluate(cohort.PatientAt(position), horizons, gradients: false, [])[0])
            .ToList();

        foreach (var (point, horizon) in horizons.Index())
        {
            var predicted = curves.Average(curve => curve.Estimate(point));
            Assert.InRange(predicted / ObservedTimeLost(cohort, horizon), 0.8, 1.25);
        }
    }

    [Fact]
    public void Censoring_is_stratified_by_what_it_depends_on_and_each_fold_chooses_again()
    {
        var asked = Rotterdam.Value.Recipe.Models.OfType<DynamicRmtlOptions>().Single() with { CensoringStrata = [] };

        var completed = (DynamicRmtlOptions)FitRotterdam(_ => asked).Completed;
        var independent = CalculatorFitter.FitModel(
            Patients.Study(Model(RmtlLink.Log)),
            asked with
            {
                Covariates = ["age", "stage"],
                Horizons = null,
            },
            FitContext.Default
        );

        Assert.Contains("hormone_therapy", completed.CensoringStrata);
        Assert.Empty(((DynamicRmtlOptions)asked.ForFold(completed)).CensoringStrata);
        Assert.Empty(((DynamicRmtlOptions)independent.Completed).CensoringStrata);
    }

    [Fact]
    public void A_stratum_that_was_not_followed_to_the_horizons_is_not_made()
    {
        var shortlyFollowed = Patients.Changed(patient =>
            patient is { Treated: 1, Years: > 3 } ? patient with { Years = 3, Cause = 0 } : patient
        );

        var calculator = shortlyFollowed.Fit(Model(RmtlLink.Log, """, "horizons": [2, 4, 6, 8]""")).Calculator;

        Assert.Contains(calculator.Notices, notice => notice.Code == Notice.CensoringDependsOnCovariate);
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void A_cause_with_one_event_is_fitted_wherever_that_event_lies(RmtlLink link)
    {
        var cancers = Patients.Patients.Where(patient => patient.Cause == 1).OrderBy(patient => patient.Years).ToList();
        foreach (var only in new[] { cancers[0], cancers[cancers.Count / 2], cancers[^1] })
        {
            var cohort = Patients.Changed(patient =>
                patient.Cause == 1 && patient != only ? patient with { Cause = 2 } : patient
            );

            var calculator = cohort.Fit(Model(link)).Calculator;

            var model = calculator.Models[0];
            var patient = GappedCohort.Patient(calculator, 60, marker: 2, stage: 1);
            Assert.InRange(model.Predict(patient, [model.Range.To], [])["rmtl.cancer"].Estimate[0], 0, 0.2);
            Assert.Contains(calculator.Notices, notice => notice.Code == Notice.FewEvents);
        }
    }

    [Fact]
    public void Only_the_terms_that_tuning_had_are_listed()
    {
        var calculator = Patients.Fit(Model(RmtlLink.Log)).Calculator;
        var model = calculator.Models[0];
        var curved = calculator.Covariate("age").Terms().Last();

        var terms = model.CoefficientTable().Select(row => row.Key).ToList();

        Assert.Contains(curved, terms);
        Assert.Contains("age:l", terms);
        Assert.Contains(DynamicRmtlModel.LogHorizonTerm, terms);
        Assert.DoesNotContain(curved + ":l", terms);
        Assert.DoesNotContain(model.Effects(), effect => effect.Term == curved);
        Assert.Empty(model.DroppedTerms);
        Assert.Equal(
            [PenaltyGroup.Linear, PenaltyGroup.Curved, PenaltyGroup.Varying],
            model.Tuning!.Single().Penalties.Select(penalty => penalty.Group)
        );
    }

    [Theory]
    [InlineData(GappedCohort.Tuned)]
    [InlineData("")]
    public void A_main_effect_is_the_ratio_of_two_patients_time_lost(string keys)
    {
        var calculator = Patients.Fit(Model(RmtlLink.Log, """, "horizons": [2, 4, 5, 6, 8]"""), keys).Calculator;
        var model = calculator.Models[0];
        double LostBy5(int stage) =>
            model.Evaluate(GappedCohort.Patient(calculator, 60, marker: 2, stage), [5], false, [])[0].Values[0];

        var effects = model.MainEffects(calculator).Single();

        Assert.Equal("Ratio of time lost by 5 years", effects.Measure);
        Assert.Equal(LostBy5(2) / LostBy5(0), effects.Groups(calculator.Covariate("stage")).Estimate[2], 1e-10);
    }

    [Fact]
    public void The_logit_link_keeps_time_lost_below_the_horizon()
    {
        var calculator = Patients.Fit(Model(RmtlLink.Logit), keys: "").Calculator;
        var model = calculator.Models[0];
        var notices = new List<Notice>();

        var curve = model.Predict(GappedCohort.Patient(calculator, 60, marker: 150, stage: 2), [5], notices);

        Assert.InRange(curve["rmtl.cancer"].Estimate[0], 4, 5);
        Assert.DoesNotContain(notices, notice => notice.Code == Notice.Clamped);
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void Recalibrating_on_the_same_cohort_changes_little(RmtlLink link)
    {
        var study = Patients.Study(Model(link));
        var fit = CalculatorFitter.FitModel(study, study.Recipe.Models[0], FitContext.Default);
        var cohort = study.Cohort;
        double[] Curve(Model model) => model.Evaluate(cohort.PatientAt(0), model.DefaultTimes(), false, [])[0].Values;

        var after = RmtlRecalibration.Recalibrate(fit.Model, fit.Completed, cohort, [], FitContext.Default)!.Model;

        Assert.Equal(Curve(fit.Model), Curve(after), (one, other) => Math.Abs(one - other) < 0.005 * Math.Abs(one));
        Assert.Equal(
            fit.Model.CoefficientTable().Select(row => row.Key),
            after.CoefficientTable().Select(row => row.Key)
        );
    }
}
