using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Holds a tuned model's survival at or below that of its <see cref="Model.AtMost"/>.</summary>
internal static class SurvivalBound
{
    /// <summary>Lowers the model's survival among <paramref name="curves"/>, with its interval, where it is too high.</summary>
    /// <param name="earlier">The results so far. If the bounding model's are there, it is not evaluated again.</param>
    public static void Apply(
        Calculator calculator,
        Model model,
        Patient patient,
        Dictionary<string, Curve> curves,
        Dictionary<string, ModelPrediction> earlier
    )
    {
        var bounding = Array.Find(calculator.Models, other => other.Name == model.AtMost);
        var name = CurveId.Survival.Name;
        if (model.Tuning is null || bounding is null || !curves.TryGetValue(name, out var survival))
        {
            return;
        }

        var known = earlier.GetValueOrDefault(bounding.Name)?.Find(CurveId.Survival);
        if (bounding.AtMost is null && known is not null && known.Times.AsSpan().SequenceEqual(survival.Times))
        {
            curves[name] = Held(survival, known.Estimate);
        }
        else if (Limits(bounding, patient, survival.Times) is { } limits)
        {
            curves[name] = Held(survival, limits);
        }
    }

    /// <summary>Null if the bounding model has no answer for this patient.</summary>
    private static double[]? Limits(Model bounding, Patient patient, double[] asked)
    {
        // Beyond the other model's range, its last value is still a bound.
        double[] times = [.. asked.Select(time => Math.Min(time, bounding.Range.To))];
        double[] answered = [.. times.Where(bounding.Answers).Distinct().Order()];
        var bound = bounding
            .Evaluate(patient, answered, gradients: false, [])
            .Find(curve => curve.Id == CurveId.Survival);
        return bound is null ? null : Array.ConvertAll(times, time => Limit(bound, time));
    }

    private static double Limit(LinearisedCurve bound, double time)
    {
        var point = Array.BinarySearch(bound.Times, time);
        return point < 0 ? 1 : bound.Estimate(point);
    }

    /// <summary>The interval keeps its width relative to the estimate, since holding makes nothing more certain.</summary>
    private static Curve Held(Curve survival, double[] limits)
    {
        double[] held = [.. survival.Estimate.Zip(limits, Math.Min)];
        double Lowered(double limit, int point) =>
            held[point] < survival.Estimate[point] ? limit * (held[point] / survival.Estimate[point]) : limit;
        return survival with
        {
            Estimate = held,
            Lower = survival.Lower?.Select(Lowered).ToArray(),
            Upper = survival.Upper?.Select(Lowered).ToArray(),
        };
    }
}
