using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Chooses the times at which a model is validated on a cohort, with a notice for those that are left out.
/// </summary>
internal sealed class ValidationTimes(Model model, Cohort cohort, List<Notice> notices)
{
    private const int MostPlots = 3;
    private const double UnstableWeight = 20;
    private const double LeastUncensored = 0.1;
    private const int DefaultSteps = 10;
    private const double RoundingSlack = 1e-7;
    private const int GridDecimals = 12;

    /// <summary>
    /// Plots are made at the times asked for if those are few; otherwise at 5 and 10 years or the last time, or at the
    /// first and last time of a model with a prediction window.
    /// </summary>
    public static double[] Plotted(Model model, double[] times, bool wereRequested)
    {
        if (wereRequested && times.Length <= MostPlots)
        {
            return times;
        }

        if (model.PredictionWindow is not null)
        {
            return [times[0], times[^1]];
        }

        var usual = Array.FindAll(times, time => time is 5 or 10);
        return usual.Length > 0 ? usual : [times[^1]];
    }

    /// <summary>Whether the model, and every fold's, answers at this time and the cohort was followed to it.</summary>
    public bool CanJudge(double time, Model[] folds) => IsAnswered(time, folds) && IsFollowed(time);

    /// <summary>The requested times, or round ones, that can be judged.</summary>
    public double[] Choose(double[]? requested, Model[] folds)
    {
        var censoring = new CensoringCurve(cohort.Time, cohort.Cause);
        var candidates = (requested ?? Defaults(censoring)).Order().Distinct().ToArray();
        var answered = Array.FindAll(candidates, time => IsAnswered(time, folds));
        var followed = Array.FindAll(answered, IsFollowed);
        if (requested is not null && answered.Length < candidates.Length)
        {
            NoteUnanswered(candidates.Except(answered), hasFolds: folds.Length > 0);
        }

        var rangeExceedsFollowUp = requested is null && !IsFollowed(model.Range.To);
        if (followed.Length < answered.Length || rangeExceedsFollowUp)
        {
            NoteEndOfFollowUp(requested is null ? "beyond that" : "at " + Years(answered.Except(followed)));
        }

        if (followed.Length > 0 && cohort.Entry is null)
        {
            NoteUnstableWeights(censoring, Horizon(followed[^1]));
        }
        else if (followed.Length > 0)
        {
            NoteSmallRiskSet(Horizon(followed[^1]));
        }

        return followed;
    }

    private static string Years(IEnumerable<double> times) => $"year {Prose.List(times.Select(Prose.Number), most: 6)}";

    /// <summary>
    /// Round times of the model's range, for as long as a tenth of the patients stay uncensored; otherwise, as far as
    /// follow-up goes. With delayed entry, for as long as the cohort is well followed.
    /// </summary>
    private double[] Defaults(CensoringCurve censoring)
    {
        if (!model.IsContinuous)
        {
            return model.DefaultTimes();
        }

        var mostlyCensored = censoring.FirstBelow(LeastUncensored) ?? double.PositiveInfinity;
        var wellFollowed = cohort.Entry is null ? mostlyCensored : RiskTable.Of(cohort).WellFollowedUntil;
        var lastHorizon = Math.Min(wellFollowed, cohort.SupportedFollowUp);
        var last = Math.Min(model.Range.To, lastHorizon - (model.PredictionWindow ?? 0));
        if (last <= model.Range.From)
        {
            return [model.Range.From];
        }

        var suitsWholeYears = last is >= 4 and <= 15;
        var step = suitsWholeYears ? 1 : Times.RoundStep(last / DefaultSteps);
        var count = (int)(last / step + RoundingSlack) + 1;
        var grid = Enumerable.Range(0, count).Select(index => Math.Round(index * step, GridDecimals));
        var answered = grid.Where(model.Answers).ToArray();
        return answered.Length > 0 ? answered : [last];
    }

    private void NoteUnanswered(IEnumerable<double> times, bool hasFolds)
    {
        var inFolds = hasFolds ? ", and in a fold perhaps for less" : "";
        var message =
            $"This model answers only {model.DescribeRange()}{inFolds}, so it is not judged at {Years(times)}.";
        notices.Add(new(Notice.OutsideFollowUp, message, model.Name));
    }

    private void NoteEndOfFollowUp(string when)
    {
        var message =
            $"Follow-up in this cohort ends at {Prose.Years(cohort.LongestFollowUp)}, "
            + $"so the model is not judged {when}.";
        if (model.PredictionWindow is { } window)
        {
            message += $" Each of its predictions looks {Prose.Years(window)} ahead.";
        }

        notices.Add(new(Notice.OutsideFollowUp, message, model.Name));
    }

    private void NoteUnstableWeights(CensoringCurve censoring, double horizon)
    {
        var weight = 1 / censoring.Before(horizon);
        if (weight > UnstableWeight)
        {
            var message =
                $"So few patients were followed to {Prose.Years(horizon)} that each represents {Math.Round(weight)}. "
                + "The earlier times are more reliable.";
            notices.Add(new(Notice.UnstableWeights, message, model.Name));
        }
    }

    /// <summary>With delayed entry, one event among few patients under observation moves every later measure.</summary>
    private void NoteSmallRiskSet(double horizon)
    {
        var table = new RiskTable(cohort.Time, cohort.Cause, cohort.Entry, horizon);
        bool IsUnstable(int step) =>
            table.Events[step] > 0 && table.AtRisk[step] < UnstableWeight * table.SurvivalBefore(step);
        var unstable = Enumerable.Range(0, table.Steps).Where(IsUnstable).ToList();
        if (unstable.Count > 0)
        {
            var message =
                $"Few patients were under observation at {Prose.Years(table.Time[unstable[0]])}, "
                + "so the measures that cover this time are unreliable.";
            notices.Add(new(Notice.UnstableWeights, message, model.Name));
        }
    }

    private bool IsAnswered(double time, Model[] folds) =>
        Horizon(time) > 0 && model.Answers(time) && folds.All(fold => fold.Answers(time));

    private bool IsFollowed(double time) => Times.AtMost(Horizon(time), cohort.LongestFollowUp);

    private double Horizon(double time) => model.PeriodAt(time).To;
}
