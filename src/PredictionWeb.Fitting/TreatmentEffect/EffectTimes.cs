using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The times at which arms can be compared: after each has had an event, and while each is still followed.</summary>
internal static class EffectTimes
{
    /// <summary>An arm with fewer events so far, or fewer patients left, supports only a rough interval.</summary>
    public const int Few = 10;

    private const int DefaultSteps = 6;

    /// <summary>The options with their times and band checked against the cohort, or drawn from it.</summary>
    public static EffectOptions Completed(Arms arms, EffectOptions options, FitLimits limits)
    {
        var (late, brief) = (
            arms.Both.MaxBy(arm => arms.EventTimes(arm).First())!,
            arms.Both.MinBy(arms.LongestFollowUp)!
        );
        var (onset, end, events) = (
            arms.EventTimes(late).First(),
            arms.LongestFollowUp(brief),
            EventChecks.Describe(arms.Cohort, arms.Cause)
        );
        if (onset >= end)
        {
            throw new RefusalException(
                $"The arms share no time in which to compare them. The first of the {events} with {late.Name} comes at {Prose.Years(onset)}, "
                    + $"and follow-up with {brief.Name} ends at {Prose.Years(end)}. Use a larger cohort or a longer follow-up.",
                "effect"
            );
        }

        double Supported(double time, string key) =>
            !Times.AtMost(time, end)
                ? throw new RefusalException(
                    $"In the recipe, 'effect.{key}' asks for {Prose.Count(time, "year")}, but no patient with {brief.Name} "
                        + $"was followed beyond {Prose.Count(Math.Floor(end * 1e4) / 1e4, "year")}. Choose that time or an earlier one.",
                    $"effect.{key}"
                )
            : Times.AtMost(time, onset)
                ? throw new RefusalException(
                    $"In the recipe, 'effect.{key}' asks for {Prose.Count(time, "year")}, but before then there are no {events} "
                        + $"with {late.Name}, so no interval can be given. Choose a time after {Prose.Count(Math.Ceiling(onset * 1e4) / 1e4, "year")}.",
                    $"effect.{key}"
                )
            : time;

        FitLimits.Require(options.Times?.Length ?? 0, limits.MaxHorizons, "times", nameof(limits.MaxHorizons));
        var to = Supported(options.Band?.To ?? end, "band.to");
        var from = Supported(options.Band?.From ?? Start(arms, onset, to), "band.from");
        var times = options.Times?.Select(time => Supported(time, "times"))
            ?? Times.RoundGrid(Start(arms, onset, end), end, DefaultSteps).Skip(1).DefaultIfEmpty(end);
        return options with { Treated = arms.Treated.Level, Times = [.. times], Band = new(Math.Min(from, to), to) };
    }

    /// <summary>
    /// The first event after each arm has had ten, since a band that starts on fewer covers too seldom; in a cohort too small
    /// for that, after each has had one.
    /// </summary>
    private static double Start(Arms arms, double onset, double end)
    {
        var events = arms.EventTimes();
        double Next(double after) => events.FirstOrDefault(time => time > after, end);
        var settled = Next(arms.Both.Max(arm => arms.EventTimes(arm).Skip(Few - 1).FirstOrDefault(end)));
        return Math.Min(settled < end ? settled : Next(onset), end);
    }
}
