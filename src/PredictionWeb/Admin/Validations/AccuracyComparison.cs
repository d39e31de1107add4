using PredictionWeb.Charts;
using PredictionWeb.Fitting.Validation;

namespace PredictionWeb.Admin.Validations;

/// <summary>The same prediction of two versions, at a time at which both were validated.</summary>
public sealed record ComparedCurve(AccuracyFigures Reviewed, AccuracyFigures Live, double Time)
{
    /// <summary>Whether the reviewed version's C-index interval lies entirely below the live version's.</summary>
    public bool RanksWorse
    {
        get
        {
            var reviewedUpper = Reviewed.Accuracy.CIndex?.At([Time]).Upper;
            var liveLower = Live.Accuracy.CIndex?.At([Time]).Lower;
            return reviewedUpper is [var upper] && liveLower is [var lower] && upper < lower;
        }
    }
}

/// <summary>The accuracy of the version under review beside the live version's.</summary>
public sealed record AccuracyComparison(CohortValidation Reviewed, CohortValidation Live)
{
    public bool OnSamePatients => CalculatorValidator.SamePatients(Reviewed.Report.Cohort, Live.Report.Cohort);

    public bool OnSameFile => OnSamePatients || (Reviewed.CohortId is not null && Reviewed.CohortId == Live.CohortId);

    /// <summary>
    /// One comparison for each cohort on which both versions were validated. If there is no such cohort, the one
    /// comparison that covers the most predictions.
    /// </summary>
    public static List<AccuracyComparison> Of(List<CohortValidation> reviewed, List<CohortValidation> live)
    {
        var pairs = reviewed.SelectMany(validation => live.Select(other => new AccuracyComparison(validation, other)));
        var comparable = pairs.Where(pair => pair.Curves().Count > 0).ToList();
        var fair = comparable.FindAll(pair => pair.OnSameFile);
        if (fair.Count == 0)
        {
            return [.. comparable.OrderByDescending(pair => pair.Curves().Count).Take(1)];
        }

        return
        [
            .. fair.DistinctBy(pair => (pair.Reviewed.Report.Cohort.Used, pair.Reviewed.Report.Cohort.MedianFollowUp)),
        ];
    }

    /// <summary>A model that gives risks is compared by those, since its time lost follows from them.</summary>
    public List<ComparedCurve> Curves()
    {
        var liveCurves = AccuracyFigures.Of(Live.Calculator, Live.Report).ToList();
        var models = AccuracyFigures.Of(Reviewed.Calculator, Reviewed.Report).GroupBy(curve => curve.Model.Name);
        var mainCurves = models.SelectMany(model => model.Where(curve => curve.Measure == model.First().Measure));
        return [.. mainCurves.Select(curve => Compare(curve, liveCurves)).OfType<ComparedCurve>()];
    }

    private static ComparedCurve? Compare(AccuracyFigures curve, List<AccuracyFigures> liveCurves)
    {
        IEnumerable<double> SharedTimes(AccuracyFigures other) => curve.Accuracy.Times.Intersect(other.Accuracy.Times);
        var closest = liveCurves
            .Where(other => PredictTheSame(curve, other) && SharedTimes(other).Any())
            .OrderByDescending(other => other.Model.Name == curve.Model.Name)
            .ThenByDescending(other => other.Model.Method == curve.Model.Method)
            .FirstOrDefault();
        if (closest is null)
        {
            return null;
        }

        return new(curve, closest, SharedTimes(closest).MinBy(time => Math.Abs(time - curve.KeyTime)));
    }

    private static bool PredictTheSame(AccuracyFigures curve, AccuracyFigures other)
    {
        var hasSameWindow = curve.Model.PredictionWindow == other.Model.PredictionWindow;

        // Within a window, survival and the hazard ratio rank patients for the same event.
        var hasWindow = curve.Model.PredictionWindow is not null;
        var hasSameQuantity = hasWindow ? curve.Cause == other.Cause : curve.Curve == other.Curve;
        var hasSameEvents = curve.Title == other.Title || curve.Model.HasSameCausesAs(other.Model);
        return hasSameWindow && hasSameQuantity && hasSameEvents;
    }
}
