using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Asks every model of a calculator about one patient, and adds the notices that guard the answer.</summary>
internal static class Predictor
{
    public const int DefaultMaxTimes = 1000;

    public static Prediction Predict(
        Calculator calculator,
        PredictionRequest request,
        int maxTimes = DefaultMaxTimes,
        CancellationToken cancellation = default
    )
    {
        CheckTimes(request.Times, maxTimes);
        var patient = PatientReader.Read(calculator, request.Patient);
        return Predict(calculator, patient, request.Times, request.Surfaces, surfaceIntervals: true, cancellation);
    }

    public static Prediction Predict(
        Calculator calculator,
        Patient patient,
        double[]? times = null,
        bool surfaces = false,
        bool surfaceIntervals = false,
        CancellationToken cancellation = default
    )
    {
        var notices = PredictionNotices.OfPatient(patient);
        var models = new Dictionary<string, ModelPrediction>();
        foreach (var model in calculator.Models.Where(patient.Suits))
        {
            cancellation.ThrowIfCancellationRequested();
            var curves = Curves(model, patient, times, notices);
            SurvivalBound.Apply(calculator, model, patient, curves, models);
            var maps = surfaces ? model.Surfaces(patient, surfaceIntervals) : null;
            var isFinite = curves.Values.All(IsFinite) && (maps is null || maps.Values.All(IsFinite));
            if (!isFinite)
            {
                throw new RefusalException(
                    $"The model {Prose.Quote(model.Name)} has no finite answer for this patient, who lies too far "
                        + "from its cohort. Check the values and their units.",
                    "patient"
                );
            }

            models[model.Name] = new(curves, maps);
        }

        notices.AddRange(PredictionNotices.Inconsistencies(calculator, models));
        notices.AddRange(ModelAgreement.Notices(calculator, patient, models, times));
        notices.AddRange(Verdict.NoticesOf(calculator));
        return new(calculator.Name, calculator.Version, models, notices);
    }

    public static void CheckTimes(double[]? times, int maxTimes = DefaultMaxTimes)
    {
        if (times is null)
        {
            return;
        }

        if (times.Length == 0 || times.Length > maxTimes)
        {
            var setting = times.Length > 0 ? " PREDICTIONWEB_Limits__MaxTimes sets the limit." : "";
            throw new RefusalException(
                $"'times' holds {times.Length} values. Ask for 1 to {maxTimes} times, "
                    + $"or leave it out for each model's own grid.{setting}",
                "times"
            );
        }

        var invalid = Array.FindIndex(times, time => !double.IsFinite(time) || time < 0);
        if (invalid >= 0)
        {
            throw new RefusalException(
                $"'times' holds {Prose.Number(times[invalid])}. A time is a number of years, 0 or more.",
                "times"
            );
        }
    }

    /// <summary>The difference in the curve with this name; null if the model gives no such curve.</summary>
    public static Curve? Difference(Model model, string curve, Patient first, Patient second, double[] times) =>
        model.CurveNames().Contains(curve) ? Difference(model, model.CurveNamed(curve), first, second, times) : null;

    /// <summary>
    /// The second patient's curve minus the first's. Both use the same coefficients, so the interval comes from the
    /// difference of their gradients. Null when the model has no answer for one of them.
    /// </summary>
    public static Curve? Difference(Model model, CurveId curve, Patient first, Patient second, double[] times)
    {
        var answered = Answered(model, times);
        LinearisedCurve? CurveOf(Patient patient) =>
            model.Evaluate(patient, answered, model.HasCovariance, []).Find(candidate => candidate.Id == curve);
        if (CurveOf(first) is not { } from || CurveOf(second) is not { } to)
        {
            return null;
        }

        var points = Enumerable.Range(0, from.Times.Length).ToArray();
        var estimate = Array.ConvertAll(points, i => to.Estimate(i) - from.Estimate(i));
        if (from.Gradients is null || to.Gradients is null)
        {
            return new(from.Times, estimate);
        }

        var errors = Array.ConvertAll(points, i =>
            StandardErrorOfDifference(model, from.Gradients[i], to.Gradients[i])
        );
        return Curve.Normal(from.Times, estimate, errors);
    }

    private static double StandardErrorOfDifference(Model model, double[]?[] first, double[]?[] second)
    {
        double[]?[] gradient = [.. first.Zip(second, BlockDifference)];
        return Math.Sqrt(model.Variance(gradient));
    }

    /// <summary>The sign of a block that only one patient uses does not affect the variance.</summary>
    private static double[]? BlockDifference(double[]? first, double[]? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        return [.. first.Zip(second, (from, to) => to - from)];
    }

    private static double[] Answered(Model model, double[] times) => [.. times.Where(model.Answers).Distinct().Order()];

    private static Dictionary<string, Curve> Curves(Model model, Patient patient, double[]? times, List<Notice> notices)
    {
        var answered = times is null ? model.DefaultTimes() : Answered(model, times);
        if (times is not null && !times.All(model.Answers))
        {
            notices.Add(PredictionNotices.OmittedTimes(model, times));
        }

        var curves = model.Predict(patient, answered, notices);
        if (curves.Count == 0)
        {
            return model.CurveNames().ToDictionary(name => name, _ => new Curve([], []));
        }

        if (times is null || times.AsSpan().SequenceEqual(answered))
        {
            return curves;
        }

        return curves.ToDictionary(pair => pair.Key, pair => pair.Value.At(times));
    }

    private static bool IsFinite(Curve curve) =>
        AreFinite(curve.Estimate) && AreFinite(curve.Lower) && AreFinite(curve.Upper);

    private static bool IsFinite(Surface surface) =>
        surface.Estimate.Concat(surface.Lower ?? []).Concat(surface.Upper ?? []).All(AreFinite);

    private static bool AreFinite(double[]? values) =>
        values is null or [] || TensorPrimitives.IsFiniteAll<double>(values);
}
