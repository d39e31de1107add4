using PredictionWeb.Charts;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Admin.Validations;

/// <summary>The same prediction of two versions, at a time at which both were judged.</summary>
public sealed record ComparedCurve(AccuracyFigures Own, AccuracyFigures Live, double Time)
{
    /// <summary>Whether the two intervals of the C-index do not even touch.</summary>
    public bool RanksWorse =>
        Own.Accuracy.CIndex?.At([Time]).Upper is [var upper]
        && Live.Accuracy.CIndex?.At([Time]).Lower is [var lower]
        && upper < lower;
}

/// <summary>A version's accuracy beside the live version's.</summary>
public sealed record AccuracyComparison(Trial Own, Trial Live)
{
    public bool OnSamePatients => CalculatorValidator.SamePatients(Own.Report.Cohort, Live.Report.Cohort);

    public bool OnSameFile => OnSamePatients || (Own.CohortId is not null && Own.CohortId == Live.CohortId);

    /// <summary>One for each cohort that judged both; failing that, one of the fairest figures that they have of the same predictions.</summary>
    public static List<AccuracyComparison> Of(List<Trial> own, List<Trial> live)
    {
        var pairs = own.SelectMany(trial => live.Select(other => new AccuracyComparison(trial, other)))
            .Where(pair => pair.Curves().Count > 0)
            .ToList();
        return pairs.FindAll(pair => pair.OnSameFile) is [_, ..] fair
            ? [.. fair.DistinctBy(pair => (pair.Own.Report.Cohort.Used, pair.Own.Report.Cohort.MedianFollowUp))]
            : [.. pairs.OrderByDescending(pair => pair.Curves().Count).Take(1)];
    }

    /// <summary>A model that gives risks is compared by those, since its time lost follows from them.</summary>
    public List<ComparedCurve> Curves() =>
        [
            .. from model in AccuracyFigures.Of(Own.Calculator, Own.Report).GroupBy(curve => curve.Model.Name)
            from own in model
            where own.Measure == model.First().Measure
            let live = AccuracyFigures
                .Of(Live.Calculator, Live.Report)
                .Where(other => PredictTheSame(own, other) && own.Accuracy.Times.Intersect(other.Accuracy.Times).Any())
                .OrderByDescending(other =>
                    (other.Model.Name == own.Model.Name, other.Model.Method == own.Model.Method)
                )
                .FirstOrDefault()
            where live is not null
            select new ComparedCurve(
                own,
                live,
                own.Accuracy.Times.Intersect(live.Accuracy.Times).MinBy(time => Math.Abs(time - own.KeyTime))
            ),
        ];

    /// <summary>A landmark model's survival and its hazard ratio rank patients for the same event.</summary>
    private static bool PredictTheSame(AccuracyFigures own, AccuracyFigures other) =>
        (own.Model as LandmarkModel)?.Window == (other.Model as LandmarkModel)?.Window
        && (own.Model is LandmarkModel || own.Curve == other.Curve)
        && (
            own.Title == other.Title
            || own.Model.Outcome.Causes.Select(cause => cause.Name)
                .Order()
                .SequenceEqual(other.Model.Outcome.Causes.Select(cause => cause.Name).Order())
        );
}
