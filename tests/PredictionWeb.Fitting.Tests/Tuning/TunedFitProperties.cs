using System.Text.Json;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Tuning;

/// <summary>What holds for all four methods under tuning and imputation.</summary>
public class TunedFitProperties
{
    private static readonly GappedCohort Cohort = GappedCohort.Random(11, 400);

    private static readonly Dictionary<string, GappedCohort> Awkward = new()
    {
        ["a level without events"] = Cohort.Changed(patient =>
            patient.Stage == 0 ? patient with { Cause = 0 } : patient
        ),
        ["a level without patients"] = Cohort.Changed(patient =>
            patient.Stage == 1 ? patient with { Stage = 2 } : patient
        ),
        ["separation"] = Cohort.Changed(patient =>
            patient with
            {
                Treated = patient.Cause == 1 ? 1 : 0,
                Marker = patient.Cause == 2 ? 50 : 1,
            }
        ),
        ["a constant number"] = Cohort.Changed(patient => patient with { Marker = 0.1 }),
        ["one event of a cause"] = WithOneOtherDeath(),
        ["forty patients"] = GappedCohort.Random(12, 40),
    };

    public static TheoryData<string> AwkwardNames => [.. Awkward.Keys];

    private static GappedCohort WithOneOtherDeath()
    {
        var only = Cohort.Patients.First(patient => patient.Cause == 2);
        return Cohort.Changed(patient => patient.Cause == 2 && patient != only ? patient with { Cause = 0 } : patient);
    }

    private static Calculator Fit(GappedCohort cohort) => cohort.Fit(GappedCohort.AllMethods).Calculator;

    private static Prediction Predict(Calculator calculator) =>
        Predictor.Predict(calculator, GappedCohort.Patient(calculator, 70, marker: 4, stage: null));

    private static string Text(Prediction prediction) => JsonSerializer.Serialize(prediction, JsonFormat.Compact);

    private static IEnumerable<double> Numbers(Prediction prediction) =>
        prediction
            .Models.Values.SelectMany(model => model.Curves.Values)
            .SelectMany(curve => curve.Estimate.Concat(curve.Upper!));

    [Theory]
    [MemberData(nameof(AwkwardNames))]
    public void An_awkward_cohort_is_fitted_and_every_model_answers_every_patient(string name)
    {
        var calculator = CalculatorFile.Read(CalculatorFile.Write(Fit(Awkward[name])));
        Patient[] patients =
        [
            GappedCohort.Patient(calculator, 18, marker: 0, stage: 0),
            GappedCohort.Patient(calculator, 110, marker: 1e6, stage: 1, treated: 1),
            GappedCohort.Patient(calculator, double.NaN, marker: null, stage: null),
        ];
        foreach (var patient in patients)
        {
            var curves = Predictor.Predict(calculator, patient).Models.Values.SelectMany(model => model.Curves.Values);
            Assert.All(curves, curve => Assert.InRange(curve.Estimate[^1], curve.Lower![^1], curve.Upper![^1]));
        }
    }

    [Fact]
    public void A_level_without_events_is_named_by_every_model()
    {
        var notices = Fit(Awkward["a level without events"]).Notices;
        var naming = notices.Where(notice =>
            notice.Code == Notice.FewEvents && notice.Message.Contains("'stage' = '0'")
        );
        Assert.Equal(["spline", "lost", "dynamic", "surfaces"], naming.Select(notice => notice.Model).Distinct());
    }

    [Fact]
    public void The_order_of_the_rows_changes_nothing()
    {
        var reordered = Cohort with { Patients = [.. Cohort.Patients.OrderBy(patient => patient.Age).Reverse()] };
        Assert.Equal(Text(Predict(Fit(Cohort))), Text(Predict(Fit(reordered))));
    }

    [Fact]
    public void The_unit_of_time_changes_nothing() =>
        Assert.Equal(
            Numbers(Predict(Fit(Cohort))),
            Numbers(Predict(Fit(Cohort with { InDays = true }))),
            (one, other) => Math.Abs(one - other) <= 1e-6 * (1 + Math.Abs(one))
        );

    [Fact]
    public void One_thread_and_two_give_the_same_bytes()
    {
        var cohort = GappedCohort.Random(13, 10_000);
        byte[] On(int threads) => Cores.Using(threads, () => CalculatorFile.Write(Fit(cohort)));
        Assert.Equal(On(1), On(2));
    }

    [Fact]
    public void A_saved_calculator_and_its_completed_recipe_give_the_same_predictions()
    {
        var fresh = Fit(Cohort);
        var completed = string.Join(',', fresh.Recipe!.Value.GetProperty("models").EnumerateArray());

        Assert.Equal(Text(Predict(fresh)), Text(Predict(CalculatorFile.Read(CalculatorFile.Write(fresh)))));
        Assert.Equal(Text(Predict(fresh)), Text(Predict(Cohort.Fit(completed).Calculator)));
    }
}
