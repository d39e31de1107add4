using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Compares one model's predictions with one cohort's outcomes. A model with a prediction window w is judged at each s
/// over (s, s + w], among those at risk after s and with the values known at s. What cannot be computed is named in
/// <paramref name="notices"/>, and the rest is given.
/// </summary>
public sealed class ModelValidation(Model model, Cohort cohort, List<Notice> notices)
{
    private const int EventsWanted = 100;

    /// <summary>The share of the progress bar that predicting takes.</summary>
    private const double PredictingShare = 0.7;

    /// <summary>A time that is judged and plotted whatever else is asked for, because the verdict needs it.</summary>
    public double? HeadlineTime { get; init; }

    /// <summary>
    /// The accuracy of each curve. In a cross-validation, <paramref name="heldOut"/> gives each patient's model in
    /// place of the model itself.
    /// </summary>
    public Dictionary<string, Accuracy> Measure(double[]? requested, FitContext context, CodedModel[]? heldOut = null)
    {
        var targets = Targets();
        var folds = (heldOut ?? []).Select(fold => fold.Model).Distinct<Model>(ReferenceEqualityComparer.Instance);
        var (times, plotted) = ChooseTimes(requested, [.. folds]);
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

        var subgroups = new SubgroupCalibration(answered);
        var byTime = Cores.Map(times.Length, i =>
        {
            context.Report(PredictingShare + (1 - PredictingShare) * i / times.Length, "measuring");
            var predicted = Array.ConvertAll(values, ofTarget => ofTarget[i]);
            var patients = new JudgedPatients(answered, model.PeriodAt(times[i]), predicted[0]);
            var members = targets.Any(target => target.Quantity == Quantity.Risk) ? subgroups.Members(patients) : [];
            var period = new Period(times[i], plotted.Contains(times[i]), patients, members);
            return targets.Select((target, k) => MeasureAt(period, target, predicted[k])).ToArray();
        });

        var results = new Dictionary<string, Accuracy>();
        foreach (var (k, target) in targets.Index())
        {
            var points = byTime.Select(ofTime => ofTime[k]).OfType<Point>().ToArray();
            if (points.Length > 0)
            {
                NoteFewEvents(target, points);
                results[target.Id.Name] = Assemble(answered.Count, target, points, subgroups);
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

    /// <summary>Null if nobody is at risk, or if follow-up ends before the horizon.</summary>
    private static Point? MeasureAt(Period period, Target target, double[] byPosition)
    {
        var known = period.Patients.Outcomes(target.Id.Cause);
        if (known.Count == 0 || !known.IsFollowed)
        {
            return null;
        }

        var predicted = period.Patients.Pick(byPosition);
        var ranking = new Ranking(predicted);
        var isRisk = target.Quantity == Quantity.Risk;
        var hasCalibration = period.IsPlotted && target.Quantity != Quantity.Rank;
        SubgroupError? ErrorAmong(int[] members) =>
            SubgroupCalibration.Measure(known, predicted, members, period.Patients.Period);
        return new(
            period.Time,
            PointAccuracy.Of(known, predicted, ranking, target.Quantity),
            hasCalibration ? RiskGroups.Calibration(known, predicted, ranking, target.Quantity, period.Time) : null,
            period.IsPlotted && isRisk ? RiskGroups.Decision(known, predicted, ranking, period.Time) : null,
            isRisk ? Array.ConvertAll(period.Subgroups, ErrorAmong) : []
        );
    }

    private (double[] Times, double[] Plotted) ChooseTimes(double[]? requested, Model[] folds)
    {
        var choice = new ValidationTimes(model, cohort, notices);
        var times = choice.Choose(requested, folds);
        var plotted = times.Length == 0 ? [] : ValidationTimes.Plotted(model, times, requested is not null);
        if (HeadlineTime is not { } headline || !choice.CanJudge(headline, folds))
        {
            return (times, plotted);
        }

        var added = times.FirstOrDefault(time => Times.Tied(time, headline), headline);
        return ([.. times.Union([added]).Order()], [.. plotted, added]);
    }

    private Accuracy Assemble(int patients, Target target, Point[] points, SubgroupCalibration subgroups)
    {
        var reached = Array.ConvertAll(points, point => point.Time);
        var calibrations = points.Select(point => point.Calibration).OfType<Calibration>().ToArray();
        var decisions = points.Select(point => point.Decision).OfType<DecisionCurve>().ToArray();
        var errors = Array.ConvertAll(points, point => point.Subgroups);
        Curve? Trace(Func<PointAccuracy, Measurement?> measure) =>
            Measurement.Trace(reached, points.Select(point => measure(point.Measures)));
        return new(patients, reached, [.. points.Select(point => point.Measures.Cases)])
        {
            Observed = Trace(measures => measures.Observed),
            Expected = Trace(measures => measures.Expected),
            ObservedOverExpected = Trace(measures => measures.ObservedOverExpected),
            Auc = Trace(measures => measures.Auc),
            CIndex = Trace(measures => measures.CIndex),
            Brier = Trace(measures => measures.Brier),
            ScaledBrier = Trace(measures => measures.ScaledBrier),
            CalibrationSlope = Trace(measures => measures.Slope),
            PredictionError = Trace(measures => measures.PredictionError),
            Shrinkage = ShrinkageOf(model),
            Calibration = calibrations.Length > 0 ? calibrations : null,
            Decision = decisions.Length > 0 ? decisions : null,
            Subgroups = target.Quantity == Quantity.Risk ? subgroups.Trace(reached, errors) : null,
        };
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

    /// <summary>What all curves share at one time. <c>Subgroups</c> holds the members of each.</summary>
    private sealed record Period(double Time, bool IsPlotted, JudgedPatients Patients, int[][] Subgroups);

    private sealed record Point(
        double Time,
        PointAccuracy Measures,
        Calibration? Calibration,
        DecisionCurve? Decision,
        SubgroupError?[] Subgroups
    );
}
