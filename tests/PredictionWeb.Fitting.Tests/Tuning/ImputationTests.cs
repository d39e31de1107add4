using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Imputation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class ImputationTests
{
    private static readonly GappedCohort Cohort = GappedCohort.Random(5, 1500);
    private static readonly Calculator Calculator = Cohort.Fit().Calculator;

    private static Curve Survival(double? marker, int? stage) =>
        Predictor.Predict(Calculator, GappedCohort.Patient(Calculator, 60, marker, stage), [5]).Models["spline"].Curves[
            "survival"
        ];

    [Fact]
    public void A_conditional_mean_and_variance_are_those_of_the_regression()
    {
        // The known column's variance of 4 is raised by a hundredth.
        const double slope = 3 / 4.04;
        var conditional = new JointNormal(
            [10, 20],
            [
                [4, 3],
                [3, 9],
            ]
        ).Given(known: [0], unknown: [1]);
        double[] row = [12, double.NaN];
        conditional.Complete(row);

        Assert.Equal(20 + 2 * slope, row[1], 1e-12);
        Assert.Equal(Math.Sqrt(9 - 3 * slope), Assert.Single(conditional.Steps())[1], 1e-12);
    }

    [Fact]
    public void Every_patient_is_kept_and_the_imputed_values_are_counted()
    {
        var markers = Cohort.Patients.Count(patient => patient.Marker is null);
        var notice = Assert.Single(Calculator.Notices, notice => notice.Code == Notice.Imputed);

        Assert.Equal(1500, Calculator.Cohort!.Used);
        Assert.Contains($"{markers} values of 'marker'", notice.Message);
        Assert.Equal(markers, Calculator.Cohort.Characteristics.Single(row => row.Covariate == "marker").Imputed);
    }

    [Fact]
    public void The_stored_mean_is_right_when_gaps_depend_on_another_covariate()
    {
        var complete = GappedCohort.Random(6, 3000, missing: 0);
        var gapped = complete.Changed(patient =>
            patient is { Stage: 2, Age: > 45 } ? patient with { Marker = null } : patient
        );
        var trueMean = complete.Patients.Average(patient => Math.Log(patient.Marker!.Value));
        var recordedMean = gapped
            .Patients.Where(patient => patient.Marker is not null)
            .Average(patient => Math.Log(patient.Marker!.Value));

        Assert.True(trueMean - recordedMean > 0.3);
        Assert.Equal(trueMean, gapped.Study().Cohort["marker"].Covariate.Distribution!.Means[0], 0.05);
    }

    [Fact]
    public void An_unknown_stage_follows_the_marker_and_widens_the_interval()
    {
        static double Width(Curve curve) => curve.Upper![0] - curve.Lower![0];
        var unknown = Survival(marker: 3, stage: null);

        Assert.True(GappedCohort.Patient(Calculator, 60, marker: 20, stage: null).ValueOf("stage") == 2);
        Assert.True(GappedCohort.Patient(Calculator, 60, marker: 0.5, stage: null).ValueOf("stage") == 0);
        Assert.InRange(unknown.Estimate[0], Survival(3, stage: 2).Estimate[0], Survival(3, stage: 0).Estimate[0]);
        Assert.True(Width(unknown) > 1.3 * Width(Survival(3, stage: 1)));
    }

    [Fact]
    public void Choosing_a_treatment_does_not_change_what_is_imputed()
    {
        double[] Imputed(int treated) =>
            GappedCohort.Patient(Calculator, 60, null, null, treated).Design(["marker", "stage"]);
        Assert.Equal(Imputed(treated: 0), Imputed(treated: 1));
    }

    [Fact]
    public void The_outcome_has_no_part_in_what_is_imputed()
    {
        var swapped = Cohort.Changed(patient => patient with { Cause = 2 - patient.Cause });
        Assert.Equal(
            Calculator.Covariate("stage").Distribution!.Means,
            swapped.Study().Cohort["stage"].Covariate.Distribution!.Means,
            (one, other) => Math.Abs(one - other) < 1e-9
        );
    }

    [Fact]
    public void Imputing_without_tuning_changes_nothing_in_a_complete_cohort()
    {
        var complete = GappedCohort.Random(7, 400, missing: 0);
        Assert.Equal(
            complete.Fit(keys: "").Report.Models["spline"].Coefficients,
            complete.Fit(keys: """ "incompleteRows": "impute", """).Report.Models["spline"].Coefficients
        );
    }

    [Fact]
    public void A_covariate_without_any_value_is_refused_by_name()
    {
        var empty = Cohort.Changed(patient => patient with { Marker = null });
        Assert.Contains("'marker' has no value", Assert.Throws<RefusalException>(() => empty.Fit()).Message);
    }

    [Fact]
    public void A_calculator_file_whose_covariances_cannot_be_is_refused()
    {
        var age = Calculator.Covariate("age");
        Dictionary<string, double[][]> covariances = new(age.Distribution!.Covariances)
        {
            ["age"] =
            [
                [1e-9],
            ],
        };
        var damaged = age with { Distribution = age.Distribution with { Covariances = covariances } };
        var file = CalculatorFile.Write(Calculator with { Covariates = [damaged, .. Calculator.Covariates[1..]] });

        Assert.Contains("damaged", Assert.Throws<RefusalException>(() => CalculatorFile.Read(file)).Message);
    }
}
