using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Holds a tuned model's survival at or below that of its <see cref="Model.AtMost"/>.</summary>
internal static class SurvivalBound
{
    /// <summary>Lowers the model's survival among <paramref name="curves"/>, with its interval, where it is too high.</summary>
    public static void Apply(Calculator calculator, Model model, Patient patient, Dictionary<string, Curve> curves)
    {
        var bounding = Array.Find(calculator.Models, other => other.Name == model.AtMost);
        var name = CurveId.Survival.Name;
        if (model.Tuning is null || bounding is null || !curves.TryGetValue(name, out var survival))
        {
            return;
        }

        // Beyond the other model's range, its last value is still a bound.
        double[] times = [.. survival.Times.Select(time => Math.Min(time, bounding.Range.To))];
        double[] answered = [.. times.Where(bounding.Answers).Distinct().Order()];
        var bound = bounding
            .Evaluate(patient, answered, gradients: false, [])
            .Find(curve => curve.Id == CurveId.Survival);
        if (bound is null)
        {
            return;
        }

        var limits = Array.ConvertAll(times, time => Limit(bound, time));
        curves[name] = Held(survival, limits);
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
