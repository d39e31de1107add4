using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>Whether a cause has the events that its surface needs. <c>what</c> names them.</summary>
internal static class SurfaceEventChecks
{
    /// <summary>
    /// Second differences leave a plane with a twist free, so the smoothest surface has four parameters.
    /// </summary>
    private const int UnpenalisedParameters = 4;

    /// <summary>With fewer events than this, the shape of a tuned surface comes mostly from its penalties.</summary>
    private const int FewEvents = 20;

    public static void RequireEnough(Design design, bool[] events, string what, List<Notice> notices)
    {
        EventChecks.RequireEnough(events, UnpenalisedParameters + design.Width, what, notices);
        EventChecks.RequireInEveryGroup(design.Variables, events, what);
    }

    public static void NoteShrinkage(Design design, bool[] events, string what, List<Notice> notices)
    {
        var count = events.AsSpan().Count(true);
        if (count == 0)
        {
            var message =
                $"There are no {what} within the time axis, so that hazard is taken as constant, with half an event. "
                + "Check the outcome's rules, or merge that cause or stratum with another.";
            notices.Add(new(Notice.FewEvents, message));
        }
        else if (count < FewEvents)
        {
            var message =
                $"The {what} number only {count}, so that surface is shrunk towards a hazard that is the same at "
                + "all ages and times and for all patients. Its results are uncertain.";
            notices.Add(new(Notice.FewEvents, message));
        }
        else
        {
            EventChecks.NoteShrinkage(design.Variables, events, what, notices);
        }
    }
}
