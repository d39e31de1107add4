using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>The window and the landmarks that a cohort's follow-up and events can support.</summary>
internal static class LandmarkTimes
{
    private const int FewestInLastWindow = 5;
    private const int LandmarksPerWindow = 20;

    /// <summary>A tenth of the cohort is followed beyond this quantile of follow-up.</summary>
    private const double WellFollowedQuantile = 0.9;

    /// <summary>That time limits the landmarks only if it is longer than this many windows.</summary>
    private const double LeastWindowsFollowed = 1.2;

    /// <summary>Default landmarks that end before this share of the window get a notice.</summary>
    private const double LeastShareOfWindow = 0.2;

    // These remove floating-point error from multiples of a round step.
    private const int Decimals = 12;
    private const double StepTolerance = 1e-7;

    /// <summary>
    /// Where follow-up is too short for the usual window, a round one of about half the time for which a tenth are
    /// followed.
    /// </summary>
    public static double DefaultWindow(Cohort cohort, List<Notice> notices)
    {
        if (Times.AtMost(LandmarkOptions.UsualWindow, cohort.LongestFollowUp))
        {
            return LandmarkOptions.UsualWindow;
        }

        var wellFollowed = Quantiles.OfSorted(cohort.Time, WellFollowedQuantile);
        var window = Math.Round(Times.RoundStep(wellFollowed / 4), Decimals);
        var message =
            $"Nobody was followed for {Prose.Years(LandmarkOptions.UsualWindow)}, "
            + $"so the model predicts {Prose.Years(window)} ahead instead. Set 'window' to choose another.";
        notices.Add(new(Notice.WindowShortened, message));
        return window;
    }

    /// <summary>
    /// Round times from 0 to at most two windows, ending where a tenth of the cohort is still followed through a window
    /// and it still has events. With delayed entry they start when somebody is under observation.
    /// </summary>
    public static double[] DefaultLandmarks(Cohort cohort, double window, bool[][] events)
    {
        var wellFollowed = Quantiles.OfSorted(cohort.Time, WellFollowedQuantile);
        var endOfLastWindow = wellFollowed > LeastWindowsFollowed * window ? wellFollowed : cohort.SupportedFollowUp;
        var last = Math.Min(endOfLastWindow - window, 2 * window);
        var step = Times.RoundStep(window / LandmarksPerWindow) * (last > window ? 2 : 1);
        var steps = Math.Max((int)(last / step + StepTolerance), 0);
        double[] round = [.. Enumerable.Range(0, steps + 1).Select(index => Math.Round(index * step, Decimals))];
        var candidates = new Observation(cohort).FirstObservedRun(round, window);
        if (candidates.Length == 0)
        {
            return [0];
        }

        var firstEmpty = events.Min(marks => FirstWithoutEvents(cohort, marks, candidates[0], window));
        var anyEvent = cohort.Events();
        bool CanBeLast(double s) =>
            !Times.AtMost(firstEmpty, s) && EventsInWindow(cohort, anyEvent, s, window) >= FewestInLastWindow;
        var count = Math.Max(Array.FindLastIndex(candidates, CanBeLast) + 1, 1);
        return candidates[..count];
    }

    /// <summary>
    /// The kinds of event that every window must hold. A tuned model can do without those of a rare cause.
    /// </summary>
    public static bool[][] NeededEvents(Cohort cohort, int?[] causes, bool isTuned) =>
        isTuned ? [cohort.Events()] : Array.ConvertAll(causes, cohort.Events);

    /// <summary>Says why default landmarks start late or end early; null if they do neither.</summary>
    public static Notice? FewDefaultLandmarks(double[] landmarks, double window)
    {
        if (landmarks[0] > 0)
        {
            var start =
                "Nobody was under observation at some time early in follow-up, so the model answers only for "
                + $"patients who have survived {Prose.Years(landmarks[0])} or more.";
            return new(Notice.OutsideFollowUp, start);
        }

        if (Times.AtMost(LeastShareOfWindow * window, landmarks[^1]))
        {
            return null;
        }

        var times = landmarks.Length == 1 ? "only at time 0" : $"only up to {Prose.Years(landmarks[^1])} survived";
        var message =
            $"The cohort's follow-up and events support a prediction {Prose.Years(window)} ahead {times}. "
            + "A shorter 'window' would allow later predictions.";
        return new(Notice.OutsideFollowUp, message);
    }

    /// <summary>Refuses a window that ends after the cohort's follow-up.</summary>
    public static void RequireFollowUp(Cohort cohort, double[] landmarks, double window)
    {
        if (Times.AtMost(landmarks[^1] + window, cohort.LongestFollowUp))
        {
            return;
        }

        var longestRoundedDown = Math.Floor(cohort.LongestFollowUp * 100) / 100;
        throw new RefusalException(
            $"The landmark {Prose.Number(landmarks[^1])} with a window of {Prose.Years(window)} "
                + $"reaches past the longest follow-up, {Prose.Years(longestRoundedDown)}. "
                + "End the 'landmarks' earlier, or shorten the 'window'."
        );
    }

    public static int EventsInWindow(Cohort cohort, bool[] events, double landmark, double window) =>
        events.AsSpan(cohort.FirstAfter(landmark)..cohort.FirstAfter(landmark + window)).Count(true);

    /// <summary>
    /// The model answers between its landmarks too, and in a window without events survival would be a certain 100%.
    /// </summary>
    public static void RequireEvents(RiskSets sets, int? cause)
    {
        var firstEmpty = FirstWithoutEvents(sets.Cohort, sets.Cohort.Events(cause), sets.Landmarks[0], sets.Window);
        if (!Times.AtMost(firstEmpty, sets.Landmarks[^1]))
        {
            return;
        }

        var remedy =
            firstEmpty == sets.Landmarks[0]
                ? "Widen the 'window', or start the 'landmarks' nearer to the events."
                : "End the 'landmarks' before then, or widen the 'window'.";
        throw new RefusalException(
            $"There are no {EventChecks.Describe(sets.Cohort, cause)} in the window of {Prose.Years(sets.Window)} "
                + $"that starts at {Prose.Years(firstEmpty)}. {remedy}"
        );
    }

    /// <summary>The earliest start, at or after <paramref name="from"/>, of a window without events.</summary>
    public static double FirstWithoutEvents(Cohort cohort, bool[] events, double from, double window)
    {
        var start = from;
        for (var i = cohort.FirstAfter(from); i < cohort.Count && Times.AtMost(cohort.Time[i], start + window); i++)
        {
            if (events[i])
            {
                start = cohort.Time[i];
            }
        }

        return start;
    }
}
