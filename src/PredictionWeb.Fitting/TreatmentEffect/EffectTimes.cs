using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The times at which arms can be compared: after each has had an event, and while each is still followed.
/// </summary>
internal static class EffectTimes
{
    /// <summary>An arm with fewer events so far, or fewer patients left, supports only a rough interval.</summary>
    public const int Few = 10;

    private const int DefaultSteps = 6;

    /// <summary>A limit in a message has four decimals, rounded towards the times that are allowed.</summary>
    private const double RoundingScale = 1e4;

    /// <summary>The options with their times and band checked against the cohort, or drawn from it.</summary>
    public static EffectOptions Completed(Arms arms, EffectOptions options, FitLimits limits)
    {
        var lastToStart = arms.Both.MaxBy(arm => arms.EventTimes(arm).First())!;
        var firstToEnd = arms.Both.MinBy(arms.LongestFollowUp)!;
        var onset = arms.EventTimes(lastToStart).First();
        var end = arms.LongestFollowUp(firstToEnd);
        var events = EventChecks.Describe(arms.Cohort, arms.Cause);
        if (onset >= end)
        {
            throw new RefusalException(
                "The arms share no time in which to compare them. "
                    + $"The first of the {events} with {lastToStart.Name} comes at {Prose.Years(onset)}, "
                    + $"and follow-up with {firstToEnd.Name} ends at {Prose.Years(end)}. "
                    + "Use a larger cohort or a longer follow-up.",
                "effect"
            );
        }

        double Supported(double time, string key)
        {
            RefusalException Refuse(string reason) =>
                new(
                    $"In the recipe, 'effect.{key}' asks for {Prose.Count(time, "year")}, but {reason}",
                    $"effect.{key}"
                );

            if (!Times.AtMost(time, end))
            {
                var latest = Prose.Count(Math.Floor(end * RoundingScale) / RoundingScale, "year");
                throw Refuse(
                    $"no patient with {firstToEnd.Name} was followed beyond {latest}. "
                        + "Choose that time or an earlier one."
                );
            }

            if (Times.AtMost(time, onset))
            {
                var earliest = Prose.Count(Math.Ceiling(onset * RoundingScale) / RoundingScale, "year");
                throw Refuse(
                    $"before then there are no {events} with {lastToStart.Name}, so no interval can be given. "
                        + $"Choose a time after {earliest}."
                );
            }

            return time;
        }

        FitLimits.Require(options.Times?.Length ?? 0, limits.MaxHorizons, "times", nameof(limits.MaxHorizons));
        var to = Supported(options.Band?.To ?? end, "band.to");
        var from = Supported(options.Band?.From ?? Start(arms, onset, to), "band.from");
        var times = options.Times?.Select(time => Supported(time, "times"))
            ?? Times.RoundGrid(Start(arms, onset, end), end, DefaultSteps).Skip(1).DefaultIfEmpty(end);
        return options with { Treated = arms.Treated.Level, Times = [.. times], Band = new(Math.Min(from, to), to) };
    }

    /// <summary>
    /// The first event after each arm has had ten, since a band that starts on fewer covers too seldom; in a cohort too
    /// small
    /// for that, after each has had one.
    /// </summary>
    private static double Start(Arms arms, double onset, double end)
    {
        var events = arms.EventTimes();
        double Next(double after) => events.FirstOrDefault(time => time > after, end);
        var bothHaveEnough = arms.Both.Max(arm => arms.EventTimes(arm).Skip(Few - 1).FirstOrDefault(end));
        var preferred = Next(bothHaveEnough);
        return Math.Min(preferred < end ? preferred : Next(onset), end);
    }
}
