using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class TunedSurfaceTests
{
    private static readonly GappedCohort Patients = GappedCohort.Random(41, 500);
    private static readonly Lazy<Calculator> Tuned = new(() => Patients.Fit(Model()).Calculator);

    private static readonly TwoTimeScalesOptions Nonlinear = new()
    {
        Name = "m",
        Covariates = ["marker", "stage"],
        IsTuned = true,
    };

    private static string Model(string keys = """ "covariates": ["marker", "stage", "treated"] """) =>
        $$"""
            {"name": "m", "method": "twoTimeScales", "ageAxis": {"step": 5, "segments": 3}, "timeAxis": {"segments": 3},
             {{keys}} }
            """;

    private static Curve CancerBy5(Calculator calculator, double age, int? stage, int treated = 0) =>
        calculator.Models[0].Predict(GappedCohort.Patient(calculator, age, marker: 3, stage, treated), [5], [])[
            "cif.cancer"
        ];

    private static double Width(Curve curve) => curve.Upper![0] - curve.Lower![0];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Penalised_derivatives_match_numeric_ones_with_delayed_entry(bool openGroup)
    {
        var cohort = NonlinearPopulation.Sample(new SeededRandom(1), 300, latestEntry: 4);
        var axes = new SurfaceAxes(new(20, 100, 5, 2), new(0, 12, 1, 2), 0, openGroup ? 75 : null);
        var ages = cohort["age"].Values;
        var age = new Variable(cohort["age"].Covariate, ages, Array.ConvertAll(ages, years => years >= axes.OpenFrom));
        var bins = new BinnedCohort(cohort, age, axes);
        var basis = new TensorBasis(axes.Age, axes.Time);
        var design = Design.ForTuning(cohort, Nonlinear.Covariates, new(), []);
        var everyone = Vectors.Filled(cohort.Count, 1);
        var shares = Ungrouping.Of(bins.Exposure(everyone), null, axes, basis, null, default);
        var likelihood = new SurfaceLikelihood(bins, basis, design.Columns, everyone, 1, shares, shares);

        var (evaluate, start) = new TunedSurface(likelihood, ages, design, default).FirstObjective();

        Derivatives.AssertMatch(evaluate, Derivatives.Near(start, 0.1));
        Derivatives.AssertMatch(likelihood.Evaluate, Derivatives.Near(likelihood.Start(), 0.1));
    }

    [Fact]
    public void The_gradient_of_a_prediction_matches_a_numeric_one()
    {
        var model = (TwoTimeScalesModel)Tuned.Value.Models[0];
        var patient = GappedCohort.Patient(Tuned.Value, 60, marker: 3, stage: 2, treated: 1);
        var stratum = model.Strata[0];
        var cancer = stratum.Causes[0];

        double SurvivalWith(int term, double step)
        {
            var moved = cancer.Coefficients with { Values = Derivatives.Moved(cancer.Coefficients.Values, term, step) };
            var changed = stratum with { Causes = [cancer with { Coefficients = moved }, stratum.Causes[1]] };
            return (model with { Strata = [changed] }).Evaluate(patient, [5], false, [])[0].Values[0];
        }

        var gradient = model.Evaluate(patient, [5], gradients: true, [])[0].Gradients![0][0]!;
        var numeric = gradient.Select((_, term) => (SurvivalWith(term, 1e-5) - SurvivalWith(term, -1e-5)) / 2e-5);
        Assert.Equal(numeric, gradient, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void A_real_curve_in_age_is_kept()
    {
        var cohorts = Enumerable.Range(2, 4).Select(seed => NonlinearPopulation.Sample(new SeededRandom(seed), 3000));
        var fits = cohorts
            .Select(cohort => (cohort.Covariates, Nonlinear.Fit(cohort, FitContext.Default).Model))
            .ToList();

        foreach (var age in new double[] { 35, 52, 80 })
        {
            double[] values = [age, 1, 0];
            var mean = fits.Average(fit =>
                fit.Model.Evaluate(new(fit.Covariates, values), [5], false, [])[0].Values[0]
            );
            Assert.Equal(NonlinearPopulation.Survival(values, 5), mean, 0.05);
        }
    }

    [Fact]
    public void An_effect_that_fades_with_time_is_found()
    {
        var fading = GappedCohort
            .Random(42, 2000)
            .Changed(patient =>
                patient is { Cause: 1, Treated: 0, Years: < 2 } ? patient with { Years = patient.Years + 2 } : patient
            );
        var calculator = fading.Fit(Model()).Calculator;
        double[] Hazards(int treated) =>
            calculator
                .Models[0]
                .Predict(GappedCohort.Patient(calculator, 60, 3, 1, treated), [0.5, 6], [])["hazard.cancer"]
                .Estimate;

        double[] ratios = [.. Hazards(1).Zip(Hazards(0), (treated, untreated) => treated / untreated)];

        Assert.True(ratios[0] > 2 * ratios[1]);
    }

    [Fact]
    public void An_age_beyond_the_axis_is_held_at_its_end()
    {
        var model = (TwoTimeScalesModel)Tuned.Value.Models[0];
        var atEnd = CancerBy5(Tuned.Value, model.AgeAxis.To - model.AgeShift, stage: 1);
        Assert.Equal(atEnd.Estimate, CancerBy5(Tuned.Value, 110, stage: 1).Estimate);
    }

    [Fact]
    public void Imputed_ages_do_not_hide_that_the_recorded_ones_are_completed_years()
    {
        var cohort = MadeCohort.Random(43, 300).Cohort();
        double[] withGaps = [.. cohort["age"].Values.Select((age, i) => i % 5 == 0 ? double.NaN : age)];
        Variable[] variables = [new(cohort["age"].Covariate, withGaps), cohort["arm"]];
        var imputed = CovariateCoding.Tuned(Cohort.Create(cohort.Time, cohort.Cause, cohort.Outcome, variables));

        var model = (Nonlinear with { Covariates = ["arm"] }).Fit(imputed, FitContext.Default).Model;

        Assert.Equal(0.5, ((TwoTimeScalesModel)model).AgeShift);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void An_unknown_age_or_stratum_widens_the_interval(int bootstrap)
    {
        var options = $""" "strata": ["stage"], "bootstrap": {bootstrap} """;
        var calculator = GappedCohort.Random(44, 1500).Fit(Model(options)).Calculator;
        Curve OtherBy5(double age) =>
            calculator.Models[0].Predict(GappedCohort.Patient(calculator, age, 3, 1), [5], [])["cif.other"];

        var widestKnown = Enumerable.Range(0, 3).Max(stage => Width(CancerBy5(calculator, 60, stage)));

        Assert.True(Width(CancerBy5(calculator, 60, stage: null)) > widestKnown);
        Assert.True(Width(OtherBy5(double.NaN)) > 1.5 * Width(OtherBy5(62)));
    }

    [Fact]
    public void A_stratum_without_events_is_fitted_and_one_without_patients_is_answered()
    {
        var cohort = Patients.Changed(patient =>
            patient.Stage is 0 or null ? patient with { Stage = 0, Treated = 0, Cause = 0 } : patient
        );
        var calculator = cohort.Fit(Model(""" "strata": ["stage", "treated"], "covariates": ["marker"] """)).Calculator;
        var notices = new List<Notice>();

        var unseen = calculator
            .Models[0]
            .Predict(GappedCohort.Patient(calculator, 60, 3, stage: 0, treated: 1), [5], notices);

        Assert.InRange(CancerBy5(calculator, 60, stage: 0).Estimate[0], 1e-4, 0.01);
        Assert.Contains(calculator.Notices, notice => notice.Message.Contains("half an event"));
        Assert.NotEmpty(unseen);
        Assert.Contains(notices, notice => notice.Message.Contains("Nobody in the cohort had this combination"));
    }

    [Fact]
    public void A_rare_cause_is_fitted_with_an_open_age_group_and_a_bootstrap()
    {
        var made = MadeCohort.Random(45, 400) with { OpenFrom = 80 };
        var kept = made.Rows.Where(row => row is { Cause: 2, Age: >= 80 }).Take(2).ToList();
        var rows = made.Rows.Select(row => row.Cause == 2 && !kept.Contains(row) ? row with { Cause = 0 } : row);
        var cohort = CovariateCoding.Tuned((made with { Rows = [.. rows] }).Cohort());
        var options = Nonlinear with
        {
            Covariates = ["arm"],
            AgeAxis = new(Step: 5, Segments: 3),
            TimeAxis = new(Segments: 3),
            Bootstrap = 20,
        };

        var fit = options.Fit(cohort, FitContext.Default);

        Assert.InRange(fit.Model.Predict(new(cohort.Covariates, [60, 0]), [5], [])["cif.other"].Estimate[0], 0, 0.02);
        Assert.Contains(fit.Notices, notice => notice.Message.Contains("that surface is shrunk"));
    }

    [Fact]
    public void The_recipes_smoothing_or_criterion_is_kept()
    {
        Recipes.Smoothing Smoothing(string keys) => Patients.Fit(Model(keys)).Report.Models["m"].Smoothing!["other"];

        var given = Smoothing(""" "log10Rho": [-1, -1] """);
        var byBic = Smoothing(""" "criterion": "bic" """);

        Assert.Equal([-1, -1], given.Log10Rho);
        Assert.True(byBic.Bic < given.Bic);
        Assert.True(byBic.Bic <= Smoothing(""" "covariates": [] """).Bic);
    }

    [Fact]
    public void A_main_effect_is_the_ratio_of_two_patients_hazards()
    {
        var calculator = Tuned.Value;
        var model = calculator.Models[0];
        double Hazard(int stage) =>
            model.Predict(GappedCohort.Patient(calculator, 60, 3, stage), [2.5], [])["hazard.cancer"].Estimate[0];

        var effects = model.MainEffects(calculator).First();

        Assert.Equal(("Cancer", "Hazard ratio at 2.5 years"), (effects.Part, effects.Measure));
        Assert.Equal(Hazard(2) / Hazard(0), effects.Groups(calculator.Covariate("stage")).Estimate[2], 1e-10);
    }

    [Fact]
    public void A_surface_has_the_intervals_of_the_patients_own_curve_when_they_are_asked_for()
    {
        var model = Tuned.Value.Models[0];
        var patient = GappedCohort.Patient(Tuned.Value, 62, marker: 3, stage: null);

        var surface = model.Surfaces(patient, intervals: true)!["cif.cancer"];

        var row = Array.IndexOf(surface.Ages, 62);
        var curve = model.Predict(patient, surface.Times, [])["cif.cancer"];
        Assert.Equal(curve.Lower, surface.Lower![row]);
        Assert.Equal(curve.Upper, surface.Upper![row]);
        Assert.Null(model.Surfaces(patient)!["cif.cancer"].Lower);
    }
}
