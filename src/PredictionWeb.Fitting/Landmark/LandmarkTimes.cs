using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>The window and the landmarks that a cohort's follow-up and events can support.</summary>
internal static class LandmarkTimes
{
    private const int FewestInLastWindow = 5;

    /// <summary>Where follow-up is too short for the usual window, a round one of about half the time for which a tenth are followed.</summary>
    public static double DefaultWindow(Cohort cohort, List<Notice> notices)
    {
        if (Times.AtMost(LandmarkOptions.UsualWindow, cohort.LongestFollowUp))
        {
            return LandmarkOptions.UsualWindow;
        }

        var window = Math.Round(Times.RoundStep(Quantiles.OfSorted(cohort.Time, 0.9) / 4), 12);
        notices.Add(
            new(
                Notice.WindowShortened,
                $"Nobody was followed for {Prose.Years(LandmarkOptions.UsualWindow)}, so the model looks {Prose.Years(window)} ahead "
                    + "instead. Set 'window' to choose another."
            )
        );
        return window;
    }

    /// <summary>Round times from 0 to at most two windows, ending where a tenth of the cohort is still followed through a window and it still has events.</summary>
    public static double[] DefaultLandmarks(Cohort cohort, double window)
    {
        var reach =
            Quantiles.OfSorted(cohort.Time, 0.9) is var most && most > 1.2 * window ? most : cohort.SupportedFollowUp;
        var last = Math.Min(reach - window, 2 * window);
        var (step, empty) = (
            Times.RoundStep(window / 20) * (last > window ? 2 : 1),
            FirstWithoutEvents(cohort, 0, window)
        );
        double[] round =
        [
            .. Enumerable
                .Range(0, Math.Max((int)(last / step + 1e-7), 0) + 1)
                .Select(index => Math.Round(index * step, 12)),
        ];
        int EventsAfter(double s) =>
            cohort.Cause[cohort.FirstAfter(s)..cohort.FirstAfter(s + window)].Count(cause => cause > 0);
        return round[
            ..Math.Max(
                1 + Array.FindLastIndex(round, s => !Times.AtMost(empty, s) && EventsAfter(s) >= FewestInLastWindow),
                1
            )
        ];
    }

    /// <summary>The model answers between its landmarks too, and in a window without events survival would be a certain 100%.</summary>
    public static void RequireEvents(Cohort cohort, double[] landmarks, double window)
    {
        if (FirstWithoutEvents(cohort, landmarks[0], window) is var empty && Times.AtMost(empty, landmarks[^1]))
        {
            throw new RefusalException(
                $"There are no events in the window of {Prose.Years(window)} that starts at {Prose.Years(empty)}. "
                    + (
                        empty == landmarks[0]
                            ? "Widen the 'window', or start the 'landmarks' nearer to the events."
                            : "End the 'landmarks' before then, or widen the 'window'."
                    )
            );
        }
    }

    private static double FirstWithoutEvents(Cohort cohort, double from, double window)
    {
        for (var i = cohort.FirstAfter(from); i < cohort.Count && Times.AtMost(cohort.Time[i], from + window); i++)
        {
            from = cohort.Cause[i] > 0 ? cohort.Time[i] : from;
        }

        return from;
    }
}
