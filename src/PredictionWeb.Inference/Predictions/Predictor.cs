using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Asks every model of a calculator about one patient, and adds the notices that guard the answer.</summary>
internal static class Predictor
{
    public const int DefaultMaxTimes = 1000;

    public static Prediction Predict(Calculator calculator, PredictionRequest request, int maxTimes = DefaultMaxTimes)
    {
        CheckTimes(request.Times, maxTimes);
        return Predict(calculator, PatientReader.Read(calculator, request.Patient), request.Times, request.Surfaces);
    }

    public static Prediction Predict(
        Calculator calculator,
        Patient patient,
        double[]? times = null,
        bool surfaces = false
    )
    {
        var notices = PatientNotices(patient);
        var models = new Dictionary<string, ModelPrediction>();
        foreach (var model in calculator.Models)
        {
            var curves = Curves(model, patient, times, notices);
            var maps = surfaces ? model.Surfaces(patient) : null;
            if (
                !curves.Values.All(curve => IsFinite(curve.Estimate) && IsFinite(curve.Lower) && IsFinite(curve.Upper))
                || maps?.Values.All(surface => surface.Estimate.All(IsFinite)) == false
            )
            {
                throw new RefusalException(
                    $"The model {Prose.Quote(model.Name)} has no finite answer for this patient, who lies too far "
                        + "from its cohort. Check the values and their units.",
                    "patient"
                );
            }

            models[model.Name] = new(curves, maps);
        }

        notices.AddRange(Inconsistencies(calculator, models));
        return new(calculator.Name, calculator.Version, models, notices);
    }

    public static void CheckTimes(double[]? times, int maxTimes = DefaultMaxTimes)
    {
        if (times?.Length is 0 || times?.Length > maxTimes)
        {
            throw new RefusalException(
                $"'times' holds {times.Length} values. Ask for 1 to {maxTimes} times, or leave it out for each model's own grid."
                    + (times.Length > 0 ? " PREDICTIONWEB_Limits__MaxTimes sets the limit." : ""),
                "times"
            );
        }

        foreach (var time in times?.Where(time => !double.IsFinite(time) || time < 0) ?? [])
        {
            throw new RefusalException(
                $"'times' holds {Prose.Number(time)}. A time is a number of years, 0 or more.",
                "times"
            );
        }
    }

    /// <summary>
    /// The second patient's curve minus the first's. Both rest on the same coefficients, so the interval comes from the
    /// difference of their gradients. Null when the model cannot speak for one of them.
    /// </summary>
    public static Curve? Difference(Model model, string curve, Patient first, Patient second, double[] times)
    {
        var answered = Answered(model, times);
        LinearisedCurve? Of(Patient patient) =>
            model.Evaluate(patient, answered, model.HasCovariance, []).Find(own => own.Name == curve);
        if (Of(first) is not { } a || Of(second) is not { } b)
        {
            return null;
        }

        var points = Enumerable.Range(0, a.Times.Length).ToArray();
        var estimate = Array.ConvertAll(points, i => b.Estimate(i) - a.Estimate(i));
        return a.Gradients is null || b.Gradients is null
            ? new(a.Times, estimate)
            : Curve.Normal(
                a.Times,
                estimate,
                Array.ConvertAll(points, i =>
                    Math.Sqrt(model.Variance([.. a.Gradients[i].Zip(b.Gradients[i], Subtract)]))
                )
            );
    }

    private static double[]? Subtract(double[]? a, double[]? b) =>
        a is null || b is null ? a ?? b : [.. a.Zip(b, (x, y) => y - x)];

    private static double[] Answered(Model model, double[] times) => [.. times.Where(model.Answers).Distinct().Order()];

    private static Dictionary<string, Curve> Curves(Model model, Patient patient, double[]? times, List<Notice> notices)
    {
        var answered = times is null ? model.DefaultTimes() : Answered(model, times);
        if (times is not null && !times.All(model.Answers))
        {
            var left = times.Where(time => !model.Answers(time)).Distinct().Select(Prose.Number);
            notices.Add(
                new(
                    Notice.OutsideFollowUp,
                    $"This model answers only {model.DescribeRange()}, so it leaves out year {Prose.List(left, most: 6)}.",
                    model.Name
                )
            );
        }

        var curves = model.Predict(patient, answered, notices);
        return curves.Count == 0 ? model.CurveNames().ToDictionary(name => name, _ => new Curve([], []))
            : times is null || times.AsSpan().SequenceEqual(answered) ? curves
            : curves.ToDictionary(pair => pair.Key, pair => pair.Value.At(times));
    }

    private static List<Notice> PatientNotices(Patient patient)
    {
        var notices = new List<Notice>();
        foreach (var (covariate, value) in patient.Covariates.Zip(patient.Values))
        {
            if (double.IsNaN(value))
            {
                notices.Add(
                    new(
                        Notice.AssumedValue,
                        $"{covariate.Title} is unknown, so the cohort's average stands in. "
                            + "The intervals do not allow for that: the true value could move the result further."
                    )
                );
            }
            else if (covariate.OpenFrom is { } open && value > covariate.Observed?.To)
            {
                notices.Add(
                    new(
                        Notice.OutsideTrainingRange,
                        $"{covariate.Title} is {covariate.Describe(value)}, but the cohort has one group for everyone from "
                            + $"{covariate.Describe(open)} up. The result is an extrapolation and may be far off."
                    )
                );
            }
            else if (covariate.Observed is { } seen && !seen.Contains(value))
            {
                notices.Add(
                    new(
                        Notice.OutsideTrainingRange,
                        $"{covariate.Title} is {covariate.Describe(value)}, but nobody in the cohort was "
                            + $"{(value < seen.From ? "below " + covariate.Describe(seen.From) : "above " + covariate.Describe(seen.To))}. "
                            + "The result is an extrapolation and may be far off."
                    )
                );
            }
        }

        return notices;
    }

    private static IEnumerable<Notice> Inconsistencies(
        Calculator calculator,
        Dictionary<string, ModelPrediction> results
    )
    {
        foreach (
            var model in calculator.Models.Where(model => model.AtMost is not null && results.ContainsKey(model.AtMost))
        )
        {
            if (
                !results[model.Name].Curves.TryGetValue(CurveName.Survival, out var narrow)
                || !results[model.AtMost!].Curves.TryGetValue(CurveName.Survival, out var wide)
            )
            {
                continue;
            }

            // Two fitted curves start together at 1 and may graze there, by less than a whole percentage shows.
            var slack = model.HasCovariance ? 0.005 : 1e-4;
            var crossed = narrow
                .Times.Where(
                    (time, i) => wide.IndexOf(time) is >= 0 and var j && narrow.Estimate[i] > wide.Estimate[j] + slack
                )
                .ToList();
            if (crossed.Count > 0)
            {
                var other = calculator.Models.First(candidate => candidate.Name == model.AtMost);
                yield return new(
                    Notice.Inconsistent,
                    $"At {Prose.Years(crossed.Min())} more patients are given as {model.Outcome.EventFree} than as "
                        + $"{other.Outcome.EventFree}, which cannot be. The two figures come from separate models; read them as about equal at best.",
                    model.Name
                );
            }
        }
    }

    private static bool IsFinite(double[]? values) =>
        values is null or [] || TensorPrimitives.IsFiniteAll<double>(values);
}
