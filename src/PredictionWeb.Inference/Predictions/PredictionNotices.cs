using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>The notices of a prediction that do not depend on the method.</summary>
internal static class PredictionNotices
{
    /// <summary>Two fitted curves both start at 1 and may cross there, by less than a whole percentage shows.</summary>
    private const double FittedCrossingTolerance = 0.005;
    private const double PublishedCrossingTolerance = 1e-4;

    private const string Extrapolation = "The result is an extrapolation and may be very inaccurate.";

    /// <summary>A notice for each value that is unknown or outside the cohort's range.</summary>
    public static List<Notice> OfPatient(Patient patient)
    {
        var notices = new List<Notice>();
        foreach (var (covariate, value) in patient.Covariates.Zip(patient.Values))
        {
            if (OfValue(covariate, value) is { } notice)
            {
                notices.Add(notice);
            }
        }

        return notices;
    }

    public static Notice OmittedTimes(Model model, double[] times)
    {
        var omitted = times.Where(time => !model.Answers(time)).Distinct().Select(Prose.Number);
        var message =
            $"This model answers only {model.DescribePublicRange()}, "
            + $"so it leaves out year {Prose.List(omitted, most: 6)}.";
        return new(Notice.OutsideFollowUp, message, model.Name);
    }

    /// <summary>A notice for each model whose survival exceeds that of its <see cref="Model.AtMost"/>.</summary>
    public static IEnumerable<Notice> Inconsistencies(
        Calculator calculator,
        Dictionary<string, ModelPrediction> results
    )
    {
        foreach (var model in calculator.Models)
        {
            var bounding = Array.Find(calculator.Models, candidate => candidate.Name == model.AtMost);
            if (bounding is null || !results.ContainsKey(model.Name) || !results.ContainsKey(bounding.Name))
            {
                continue;
            }

            var survival = results[model.Name].Find(CurveId.Survival);
            var bound = results[bounding.Name].Find(CurveId.Survival);
            if (survival is null || bound is null)
            {
                continue;
            }

            var tolerance = model.HasCovariance ? FittedCrossingTolerance : PublishedCrossingTolerance;
            var crossings = TimesAbove(survival, bound, tolerance).ToList();
            if (crossings.Count > 0)
            {
                var message =
                    $"At {Prose.Years(crossings.Min())} more patients are given as {model.Outcome.EventFree} than as "
                    + $"{bounding.Outcome.EventFree}, which is impossible. "
                    + "The two figures come from separate models; read them as about equal at best.";
                yield return new(Notice.Inconsistent, message, model.Name);
            }
        }
    }

    private static Notice? OfValue(Covariate covariate, double value)
    {
        if (double.IsNaN(value))
        {
            return covariate.Onset ? null : new(Notice.AssumedValue, UnknownValueMessage(covariate));
        }

        if (CohortLimit(covariate, value) is not { } limit)
        {
            return null;
        }

        return new(
            Notice.OutsideTrainingRange,
            $"{covariate.Title} is {covariate.Describe(value)}, but {limit}. {Extrapolation}"
        );
    }

    private static string UnknownValueMessage(Covariate covariate) =>
        covariate.Distribution is null
            ? $"{covariate.Title} is unknown, so the cohort's average is used. "
                + "The intervals do not include this uncertainty: the true value could change the result further."
            : $"{covariate.Title} is unknown, so it is estimated from the patient's other values. "
                + "The intervals are wider to allow for this.";

    /// <summary>Says which limit of the cohort's values a value exceeds; null if it is within them.</summary>
    private static string? CohortLimit(Covariate covariate, double value)
    {
        if (covariate.Observed is not { } observed)
        {
            return null;
        }

        if (covariate.OpenFrom is { } openFrom && value > observed.To)
        {
            return $"the cohort has one group for everyone from {covariate.Describe(openFrom)} up";
        }

        if (observed.Contains(value))
        {
            return null;
        }

        // The exact range decides whether to warn, but the message names only a round limit.
        var shown = PublicValues.Around(covariate, observed);
        var isLow = value < observed.From;
        if (shown.Contains(value))
        {
            return $"nobody in the cohort had a value this {(isLow ? "low" : "high")}";
        }

        return isLow
            ? $"nobody in the cohort was below {covariate.Describe(shown.From)}"
            : $"nobody in the cohort was above {covariate.Describe(shown.To)}";
    }

    private static IEnumerable<double> TimesAbove(Curve curve, Curve bound, double tolerance)
    {
        foreach (var (point, time) in curve.Times.Index())
        {
            var boundPoint = bound.IndexOf(time);
            if (boundPoint >= 0 && curve.Estimate[point] > bound.Estimate[boundPoint] + tolerance)
            {
                yield return time;
            }
        }
    }
}
