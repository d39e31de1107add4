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
    /// and it still has events.
    /// </summary>
    public static double[] DefaultLandmarks(Cohort cohort, double window)
    {
        var wellFollowed = Quantiles.OfSorted(cohort.Time, WellFollowedQuantile);
        var endOfLastWindow = wellFollowed > LeastWindowsFollowed * window ? wellFollowed : cohort.SupportedFollowUp;
        var last = Math.Min(endOfLastWindow - window, 2 * window);
        var step = Times.RoundStep(window / LandmarksPerWindow) * (last > window ? 2 : 1);
        var steps = Math.Max((int)(last / step + StepTolerance), 0);
        double[] candidates = [.. Enumerable.Range(0, steps + 1).Select(index => Math.Round(index * step, Decimals))];

        var firstEmpty = FirstWithoutEvents(cohort, 0, window);
        bool CanBeLast(double s) =>
            !Times.AtMost(firstEmpty, s) && EventsInWindow(cohort, s, window) >= FewestInLastWindow;
        var count = Math.Max(Array.FindLastIndex(candidates, CanBeLast) + 1, 1);
        return candidates[..count];
    }

    public static int EventsInWindow(Cohort cohort, double landmark, double window)
    {
        var causes = cohort.Cause[cohort.FirstAfter(landmark)..cohort.FirstAfter(landmark + window)];
        return causes.Count(cause => cause > 0);
    }

    /// <summary>
    /// The model answers between its landmarks too, and in a window without events survival would be a certain 100%.
    /// </summary>
    public static void RequireEvents(Cohort cohort, double[] landmarks, double window)
    {
        var firstEmpty = FirstWithoutEvents(cohort, landmarks[0], window);
        if (!Times.AtMost(firstEmpty, landmarks[^1]))
        {
            return;
        }

        var remedy =
            firstEmpty == landmarks[0]
                ? "Widen the 'window', or start the 'landmarks' nearer to the events."
                : "End the 'landmarks' before then, or widen the 'window'.";
        throw new RefusalException(
            $"There are no events in the window of {Prose.Years(window)} "
                + $"that starts at {Prose.Years(firstEmpty)}. {remedy}"
        );
    }

    /// <summary>The earliest start, at or after <paramref name="from"/>, of a window without events.</summary>
    private static double FirstWithoutEvents(Cohort cohort, double from, double window)
    {
        var start = from;
        for (var i = cohort.FirstAfter(from); i < cohort.Count && Times.AtMost(cohort.Time[i], start + window); i++)
        {
            if (cohort.Cause[i] > 0)
            {
                start = cohort.Time[i];
            }
        }

        return start;
    }
}
