using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Sets one model's predictions against one cohort's outcomes. A landmark model is judged at each s over (s, s + w], among those
/// at risk at s. What cannot be computed is named in <paramref name="notices"/>, and the rest is given.
/// </summary>
public sealed class ModelValidation(Model model, Cohort cohort, List<Notice> notices)
{
    private const int EventsWanted = 100;
    private const int MostPlots = 3;
    private const double UnstableWeight = 20;

    private readonly double? window = (model as LandmarkModel)?.Window;

    /// <summary>The accuracy of each curve. In a cross-validation, <paramref name="heldOut"/> gives each patient's model in place of the model itself.</summary>
    public Dictionary<string, Accuracy> Measure(double[]? requested, FitContext context, CodedModel[]? heldOut = null)
    {
        var (targets, times) = (
            Targets(),
            ChooseTimes(
                requested,
                heldOut?.Select(own => own.Model).Distinct<Model>(ReferenceEqualityComparer.Instance).ToArray() ?? []
            )
        );
        if (targets.Length == 0 || times.Length == 0)
        {
            return [];
        }

        var whole = new CodedModel(model, cohort.Covariates);
        var (answered, values) = CohortPredictions.Of(
            cohort,
            position => heldOut?[position] ?? whole,
            targets,
            times,
            context.Part(0, 0.7, "predicting")
        );
        if (answered.Count < cohort.Count)
        {
            Say(
                Notice.OutsideTrainingRange,
                $"The model gives no answer for {Prose.Count(cohort.Count - answered.Count, "patient")} beyond its ages or strata, "
                    + "who are left out of its measures."
            );
        }

        var results = new Dictionary<string, Accuracy>();
        foreach (var (k, target) in targets.Index())
        {
            context.Report(0.7 + 0.3 * k / targets.Length, "measuring");
            if (Measure(answered, target, times, values[k], requested is not null) is { } accuracy)
            {
                results[target.Curve] = accuracy;
            }
        }

        return results;
    }

    /// <summary>
    /// The χ² is the robust Wald statistic of the covariates' terms. The likelihood ratio of the stacked data counts a death once for
    /// each window that holds it, and would make any model look free of overfitting. √χ² has a standard deviation of at most 1.
    /// </summary>
    private static Shrinkage? ShrinkageOf(Model model)
    {
        if (model is not LandmarkModel { Coefficients: { Covariance: { } covariance } estimates, Degree: var degree })
        {
            return null;
        }

        int[] terms =
        [
            .. Enumerable
                .Range(0, estimates.Terms.Length - degree)
                .Where(term => estimates.Dropped?.Contains(estimates.Terms[term]) != true),
        ];
        var chiSquared = terms.Length == 0 ? 0 : Wald.ChiSquared(estimates.Values, covariance, terms);
        double At(double shift) =>
            Math.Max(1 - terms.Length / Math.Pow(Math.Max(Math.Sqrt(chiSquared) + shift, 0), 2), 0);
        return chiSquared > 0 ? new(At(0), At(-Curve.Z95), At(Curve.Z95), chiSquared, terms.Length) : null;
    }

    private Accuracy? Measure(Cohort answered, Target target, double[] times, double[][] predicted, bool requested)
    {
        var plotted = PlottedTimes(times, requested);
        var points = Cores
            .Map(times.Length, point =>
            {
                var (time, first) = (times[point], window is null ? 0 : answered.FirstAfter(times[point]));
                var known = new KnownOutcomes(
                    answered.Time[first..],
                    answered.Cause[first..],
                    target.Cause is null ? null : answered.CauseNumber(target.Cause),
                    Horizon(time)
                );
                if (known.Count == 0 || !known.IsFollowed)
                {
                    return null;
                }

                var own = predicted[point][first..];
                var (ranking, plot) = (new Ranking(own), plotted.Contains(time) && target.Quantity != Quantity.Rank);
                return new Point(
                    time,
                    PointAccuracy.Of(known, own, ranking, target.Quantity),
                    plot ? RiskGroups.Calibration(known, ranking, target.Quantity, time) : null,
                    plot && target.Quantity == Quantity.Risk ? RiskGroups.Decision(known, own, ranking, time) : null
                );
            })
            .OfType<Point>()
            .ToArray();
        if (points.Length == 0)
        {
            return null;
        }

        SayFewEvents(target, points);
        var reached = Array.ConvertAll(points, point => point.Time);
        Curve? Trace(Func<PointAccuracy, Measurement?> measure) =>
            Measurement.Trace(reached, points.Select(point => measure(point.Measures)));
        return new(answered.Count, reached, [.. points.Select(point => point.Measures.Cases)])
        {
            Observed = Trace(own => own.Observed),
            Expected = Trace(own => own.Expected),
            ObservedOverExpected = Trace(own => own.ObservedOverExpected),
            Auc = Trace(own => own.Auc),
            CIndex = Trace(own => own.CIndex),
            Brier = Trace(own => own.Brier),
            ScaledBrier = Trace(own => own.ScaledBrier),
            PredictionError = Trace(own => own.PredictionError),
            Shrinkage = ShrinkageOf(model),
            Calibration = points.Select(point => point.Calibration).OfType<Calibration>().ToArray() is [_, ..] plots
                ? plots
                : null,
            Decision = points.Select(point => point.Decision).OfType<DecisionCurve>().ToArray() is [_, ..] curves
                ? curves
                : null,
        };
    }

    private Target[] Targets()
    {
        var targets = Target.Of(model).ToLookup(target => target.Cause is null || cohort.CauseNumber(target.Cause) > 0);
        if (targets[false].Any())
        {
            Say(
                Notice.NotValidated,
                $"The recipe's outcome has no cause named {Prose.Choices(targets[false].Select(target => target.Cause!).Distinct())}, so "
                    + $"{Prose.List(targets[false].Select(target => target.Curve))} cannot be judged. Name the causes as the calculator does."
            );
        }

        if (targets[true].Any(target => target.Quantity == Quantity.Rank))
        {
            Say(
                Notice.NoBaseline,
                "The model has no baseline hazard, so only its ranking of patients can be judged. Recalibrate it to get, and check, absolute survival."
            );
        }

        return [.. targets[true]];
    }

    /// <summary>The times at which the model, and every fold's, answers and to which the cohort was followed.</summary>
    private double[] ChooseTimes(double[]? requested, Model[] folds)
    {
        var censoring = new CensoringCurve(cohort.Time, cohort.Cause);
        var answered = (requested ?? DefaultTimes(censoring))
            .Order()
            .Distinct()
            .ToLookup(time => Horizon(time) > 0 && model.Answers(time) && folds.All(fold => fold.Answers(time)));
        var followed = answered[true].ToLookup(time => Times.AtMost(Horizon(time), cohort.LongestFollowUp));
        string Years(IEnumerable<double> times) => $"year {Prose.List(times.Select(Prose.Number), most: 6)}";
        if (requested is not null && answered[false].Any())
        {
            Say(
                Notice.OutsideFollowUp,
                $"This model answers only {model.DescribeRange()}{(folds.Length > 0 ? ", and in a fold perhaps for less" : "")}, "
                    + $"so it is not judged at {Years(answered[false])}."
            );
        }

        if (
            followed[false].Any()
            || (requested is null && !Times.AtMost(Horizon(model.Range.To), cohort.LongestFollowUp))
        )
        {
            Say(
                Notice.OutsideFollowUp,
                $"Follow-up in this cohort ends at {Prose.Years(cohort.LongestFollowUp)}, so the model is not judged "
                    + $"{(requested is null ? "beyond that" : "at " + Years(followed[false]))}.{(window is { } w ? $" Each of its predictions looks {Prose.Years(w)} ahead." : "")}"
            );
        }

        double[] times = [.. followed[true]];
        if (times.Length > 0 && 1 / censoring.Before(Horizon(times[^1])) is > UnstableWeight and var weight)
        {
            Say(
                Notice.UnstableWeights,
                $"So few patients were followed to {Prose.Years(Horizon(times[^1]))} that each stands for {Math.Round(weight)}. Trust the earlier times more."
            );
        }

        return times;
    }

    /// <summary>Round times of the model's range, for as long as a tenth of the patients stay uncensored; failing that, as far as follow-up goes.</summary>
    private double[] DefaultTimes(CensoringCurve censoring)
    {
        if (!model.IsContinuous)
        {
            return model.DefaultTimes();
        }

        var followed =
            Math.Min(censoring.FirstBelow(0.1) ?? double.PositiveInfinity, cohort.SupportedFollowUp) - (window ?? 0);
        var last = Math.Min(model.Range.To, followed);
        if (last <= model.Range.From)
        {
            return [model.Range.From];
        }

        var step = last is >= 4 and <= 15 ? 1 : Times.RoundStep(last / 10);
        double[] round =
        [
            .. Enumerable
                .Range(0, (int)(last / step + 1e-7) + 1)
                .Select(index => Math.Round(index * step, 12))
                .Where(model.Answers),
        ];
        return round.Length > 0 ? round : [last];
    }

    /// <summary>Plots are made at the times asked for if those are few; otherwise at 5 and 10 years or the last time, or at a landmark model's first and last.</summary>
    private double[] PlottedTimes(double[] times, bool requested) =>
        requested && times.Length <= MostPlots ? times
        : window is not null ? [times[0], times[^1]]
        : Array.FindAll(times, time => time is 5 or 10) is [_, ..] usual ? usual
        : [times[^1]];

    private void SayFewEvents(Target target, Point[] points)
    {
        var what = EventChecks.Describe(cohort, target.Cause is null ? null : cohort.CauseNumber(target.Cause));
        if (
            points.Where(point => point.Measures.CIndex is null).Select(point => Prose.Number(point.Time)).ToList()
            is [_, ..] thin
        )
        {
            Say(
                Notice.FewEvents,
                $"At year {Prose.List(thin, most: 6)}, fewer than {PointAccuracy.FewestCompared} patients have had {what}, or fewer have not. "
                    + "The AUC, C-index and scaled Brier score are left out there."
            );
        }

        if (points.Max(point => point.Measures.Cases) is < EventsWanted and var most)
        {
            Say(
                Notice.FewEvents,
                $"There are only {most} {what} within the times judged, so the measures are rough. A validation needs about {EventsWanted}."
            );
        }
    }

    private double Horizon(double time) => time + (window ?? 0);

    private void Say(string code, string message) => notices.Add(new(code, message, model.Name));

    private sealed record Point(double Time, PointAccuracy Measures, Calibration? Calibration, DecisionCurve? Decision);
}
