namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Whether a cohort has the events that a model needs. <c>what</c> names them, as in "events of 'cancer'".
/// </summary>
internal static class EventChecks
{
    private const int EventsPerParameter = 10;
    private const int ManyTied = 10;
    private const double LargeFall = 0.1;

    public static string Describe(Cohort cohort, int? cause) =>
        cause is { } k ? $"events of {Prose.Quote(cohort.Outcome.Causes[k - 1].Name)}" : "events";

    /// <summary>
    /// Refuses when the events cannot determine the parameters, and gives a notice when they barely do.
    /// </summary>
    public static void RequireEnough(bool[] events, int parameters, string what, List<Notice> notices)
    {
        var count = events.AsSpan().Count(true);
        if (count == 0)
        {
            throw new RefusalException(
                $"There are no {what}. Check the outcome's rules against the file's values, or leave that cause out."
            );
        }

        if (count <= parameters)
        {
            throw new RefusalException(
                $"There are too few {what}: {count} for {Prose.Count(parameters, "parameter")}. "
                    + "Use fewer covariates or levels, a simpler model, or a larger cohort."
            );
        }

        if (count < EventsPerParameter * parameters)
        {
            notices.Add(
                new(
                    Notice.FewEvents,
                    $"There are only {count} {what} for {Prose.Count(parameters, "parameter")}, "
                        + "so the fit may not hold for new patients. "
                        + $"Aim for {EventsPerParameter} events per parameter: "
                        + "use fewer covariates or levels, or a simpler model."
                )
            );
        }
    }

    /// <summary>
    /// The checks of a tuned fit. It is refused only without any event; few events, and levels without them, are
    /// notices, because the penalty keeps every effect finite.
    /// </summary>
    public static void NoteShrinkage(
        IReadOnlyList<Variable> variables,
        bool[] events,
        string what,
        List<Notice> notices
    )
    {
        RequireEnough(events, 0, what, notices);
        var count = events.AsSpan().Count(true);
        var effects = variables.Sum(variable => variable.Covariate.Groups()?.Length - 1 ?? 1);
        if (count < EventsPerParameter * effects)
        {
            var message =
                $"There are only {count} {what} for {Prose.Count(effects, "effect")}, so the effects are "
                + "shrunk towards none and the results are uncertain. More patients or fewer covariates would help.";
            notices.Add(new(Notice.FewEvents, message));
        }

        var groups = GroupsWithout(variables.Where(variable => variable.History is null), events).ToList();
        if (groups.Count > 0)
        {
            var message =
                $"There are no {what} among patients with {Prose.List(groups, "or")}. Their results are "
                + "shrunk towards those of the other patients, and are uncertain. Consider merging such a level with another.";
            notices.Add(new(Notice.FewEvents, message));
        }
    }

    /// <summary>
    /// A level without events, or a number that is at its minimum or maximum for every event, has no finite ratio, so a
    /// model on the log scale must refuse it.
    /// </summary>
    public static void RequireInEveryGroup(IEnumerable<Variable> variables, bool[] events, string what)
    {
        foreach (var variable in variables.Where(variable => variable.Covariate.Groups() is null))
        {
            RequireOverlap(variable, events, what);
        }

        if (GroupsWithout(variables, events).FirstOrDefault() is { } group)
        {
            throw new RefusalException(
                $"There are no {what} among patients with {group}, so that effect is not finite. "
                    + "Merge the level with another by 'recode' or 'cuts', or remove the covariate."
            );
        }
    }

    public static IEnumerable<string> GroupsWithout(IEnumerable<Variable> variables, bool[] events) =>
        from variable in variables
        let groups = variable.Covariate.Groups()
        where groups is not null
        from count in variable.GroupCounts(events).Index()
        where count.Item == 0
        select $"{Prose.Quote(variable.Covariate.Name)} = {Prose.Quote(groups[count.Index])}";

    /// <summary>
    /// The models take times as exact and are smooth, so none can follow a large fall at one time, as with follow-up in
    /// whole years.
    /// </summary>
    public static IEnumerable<Notice> CoarseTimes(Cohort cohort)
    {
        var steepest = SteepestTiedFall(cohort);
        if (steepest.Fall <= LargeFall)
        {
            return [];
        }

        var message =
            $"{Prose.Count(steepest.Events, "event")} share the time of {Prose.Years(steepest.Time)}, "
            + $"where survival falls by {Math.Round(100 * steepest.Fall)} in 100 at once. "
            + "The model takes times as exact, so its error may be larger than its confidence intervals show. "
            + "Give follow-up in a finer unit.";
        return [new(Notice.CoarseTimes, message)];
    }

    /// <summary>The largest step of the Kaplan-Meier curve at a time that many events share.</summary>
    private static (double Fall, double Time, int Events) SteepestTiedFall(Cohort cohort)
    {
        var steepest = (Fall: 0.0, Time: 0.0, Events: 0);
        var survival = 1.0;
        var first = 0;
        while (first < cohort.Count)
        {
            var events = 0;
            var end = first;
            while (end < cohort.Count && cohort.Time[end] == cohort.Time[first])
            {
                events += cohort.Cause[end] > 0 ? 1 : 0;
                end++;
            }

            var atRisk = cohort.Count - first;
            var fall = survival * events / atRisk;
            if (events >= ManyTied && fall > steepest.Fall)
            {
                steepest = (fall, cohort.Time[first], events);
            }

            survival -= fall;
            first = end;
        }

        return steepest;
    }

    private static void RequireOverlap(Variable variable, bool[] events, string what)
    {
        var valuesWithEvents = variable.Values.Where((_, i) => events[i]).Distinct().Take(2).ToList();
        if (valuesWithEvents.Count != 1)
        {
            return;
        }

        var value = valuesWithEvents[0];
        var isLowest = value == variable.Values.Min();
        if (isLowest || value == variable.Values.Max())
        {
            var covariate = variable.Covariate;
            var group = $"{Prose.Quote(covariate.Name)} = {Prose.Quote(covariate.Describe(value))}";
            throw new RefusalException(
                $"All {what} are among patients with {group}, its {(isLowest ? "lowest" : "highest")} value, "
                    + "so it separates them from the others and its effect is not finite. "
                    + "Remove it, and check that it is known when follow-up starts."
            );
        }
    }
}
