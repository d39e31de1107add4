using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Compares one model's predictions with one cohort's outcomes. A model with a prediction window w is judged at each s
/// over (s, s + w], among those at risk at s. What cannot be computed is named in <paramref name="notices"/>, and the
/// rest is given.
/// </summary>
public sealed class ModelValidation(Model model, Cohort cohort, List<Notice> notices)
{
    private const int EventsWanted = 100;

    /// <summary>The share of the progress bar that predicting takes.</summary>
    private const double PredictingShare = 0.7;

    /// <summary>
    /// The accuracy of each curve. In a cross-validation, <paramref name="heldOut"/> gives each patient's model in
    /// place of the model itself.
    /// </summary>
    public Dictionary<string, Accuracy> Measure(double[]? requested, FitContext context, CodedModel[]? heldOut = null)
    {
        var targets = Targets();
        var folds = (heldOut ?? []).Select(fold => fold.Model).Distinct<Model>(ReferenceEqualityComparer.Instance);
        var times = new ValidationTimes(model, cohort, notices).Choose(requested, [.. folds]);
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
            context.Part(0, PredictingShare, "predicting")
        );
        if (answered.Count < cohort.Count)
        {
            AddNotice(
                Notice.OutsideTrainingRange,
                $"The model gives no answer for {Prose.Count(cohort.Count - answered.Count, "patient")} "
                    + "beyond its ages or strata, "
                    + "who are left out of its measures."
            );
        }

        var plotted = ValidationTimes.Plotted(model, times, wereRequested: requested is not null);
        var results = new Dictionary<string, Accuracy>();
        foreach (var (k, target) in targets.Index())
        {
            context.Report(PredictingShare + (1 - PredictingShare) * k / targets.Length, "measuring");
            if (Measure(answered, target, times, values[k], plotted) is { } accuracy)
            {
                results[target.Id.Name] = accuracy;
            }
        }

        return results;
    }

    /// <summary>
    /// The χ² is the robust Wald statistic of the covariates' terms. The likelihood ratio of the stacked data counts a
    /// death once for each window that holds it, and would make any model look free of overfitting. √χ² has a standard
    /// deviation of at most 1.
    /// </summary>
    private static Shrinkage? ShrinkageOf(Model model)
    {
        if (model.ShrinkageTerms() is not { } tested)
        {
            return null;
        }

        var (estimates, terms) = tested;
        if (estimates.Covariance is null || terms.Length == 0)
        {
            return null;
        }

        var chiSquared = Wald.ChiSquared(estimates.Values, estimates.Covariance, terms);
        double FactorAt(double shift)
        {
            var root = Math.Max(Math.Sqrt(chiSquared) + shift, 0);
            return Math.Max(1 - terms.Length / Math.Pow(root, 2), 0);
        }

        return chiSquared > 0
            ? new(FactorAt(0), FactorAt(-Curve.Z95), FactorAt(Curve.Z95), chiSquared, terms.Length)
            : null;
    }

    private Accuracy? Measure(Cohort answered, Target target, double[] times, double[][] predicted, double[] plotted)
    {
        Point? PointAt(int i) => MeasureAt(answered, target, times[i], predicted[i], plotted.Contains(times[i]));
        var points = Cores.Map(times.Length, PointAt).OfType<Point>().ToArray();
        if (points.Length == 0)
        {
            return null;
        }

        NoteFewEvents(target, points);
        var reached = Array.ConvertAll(points, point => point.Time);
        var calibrations = points.Select(point => point.Calibration).OfType<Calibration>().ToArray();
        var decisions = points.Select(point => point.Decision).OfType<DecisionCurve>().ToArray();
        Curve? Trace(Func<PointAccuracy, Measurement?> measure) =>
            Measurement.Trace(reached, points.Select(point => measure(point.Measures)));
        return new(answered.Count, reached, [.. points.Select(point => point.Measures.Cases)])
        {
            Observed = Trace(measures => measures.Observed),
            Expected = Trace(measures => measures.Expected),
            ObservedOverExpected = Trace(measures => measures.ObservedOverExpected),
            Auc = Trace(measures => measures.Auc),
            CIndex = Trace(measures => measures.CIndex),
            Brier = Trace(measures => measures.Brier),
            ScaledBrier = Trace(measures => measures.ScaledBrier),
            PredictionError = Trace(measures => measures.PredictionError),
            Shrinkage = ShrinkageOf(model),
            Calibration = calibrations.Length > 0 ? calibrations : null,
            Decision = decisions.Length > 0 ? decisions : null,
        };
    }

    /// <summary>Null if nobody is at risk, or if follow-up ends before the horizon.</summary>
    private Point? MeasureAt(Cohort answered, Target target, double time, double[] predicted, bool isPlotted)
    {
        var firstAtRisk = model.PredictionWindow is null ? 0 : answered.FirstAfter(time);
        int? cause = target.Id.Cause is null ? null : answered.CauseNumber(target.Id.Cause);
        var horizon = model.PeriodAt(time).To;
        var known = new KnownOutcomes(answered.Time[firstAtRisk..], answered.Cause[firstAtRisk..], cause, horizon);
        if (known.Count == 0 || !known.IsFollowed)
        {
            return null;
        }

        var atRisk = predicted[firstAtRisk..];
        var ranking = new Ranking(atRisk);
        var hasCalibration = isPlotted && target.Quantity != Quantity.Rank;
        var hasDecisionCurve = isPlotted && target.Quantity == Quantity.Risk;
        return new(
            time,
            PointAccuracy.Of(known, atRisk, ranking, target.Quantity),
            hasCalibration ? RiskGroups.Calibration(known, ranking, target.Quantity, time) : null,
            hasDecisionCurve ? RiskGroups.Decision(known, atRisk, ranking, time) : null
        );
    }

    private Target[] Targets()
    {
        bool IsRecorded(Target target) => target.Id.Cause is null || cohort.CauseNumber(target.Id.Cause) > 0;
        var targets = Target.Of(model);
        var recorded = Array.FindAll(targets, IsRecorded);
        var unrecorded = Array.FindAll(targets, target => !IsRecorded(target));
        if (unrecorded.Length > 0)
        {
            var causes = Prose.Choices(unrecorded.Select(target => target.Id.Cause!).Distinct());
            var curves = Prose.List(unrecorded.Select(target => target.Id.Name));
            AddNotice(
                Notice.NotValidated,
                $"The recipe's outcome has no cause named {causes}, so {curves} cannot be judged. "
                    + "Name the causes as the calculator does."
            );
        }

        if (recorded.Any(target => target.Quantity == Quantity.Rank))
        {
            AddNotice(
                Notice.NoBaseline,
                "The model has no baseline hazard, so only its ranking of patients can be judged. "
                    + "Recalibrate it to get, and check, absolute survival."
            );
        }

        return recorded;
    }

    private void NoteFewEvents(Target target, Point[] points)
    {
        var events = EventChecks.Describe(cohort, target.Id.Cause is null ? null : cohort.CauseNumber(target.Id.Cause));
        var sparse = Array.FindAll(points, point => point.Measures.CIndex is null);
        if (sparse.Length > 0)
        {
            var years = Prose.List(sparse.Select(point => Prose.Number(point.Time)), most: 6);
            AddNotice(
                Notice.FewEvents,
                $"At year {years}, fewer than {PointAccuracy.FewestCompared} patients have had {events}, "
                    + "or fewer have not. The AUC, C-index and scaled Brier score are left out there."
            );
        }

        var mostCases = points.Max(point => point.Measures.Cases);
        if (mostCases < EventsWanted)
        {
            AddNotice(
                Notice.FewEvents,
                $"There are only {mostCases} {events} within the times judged, so the measures are imprecise. "
                    + $"A validation needs about {EventsWanted}."
            );
        }
    }

    private void AddNotice(string code, string message) => notices.Add(new(code, message, model.Name));

    private sealed record Point(double Time, PointAccuracy Measures, Calibration? Calibration, DecisionCurve? Decision);
}
