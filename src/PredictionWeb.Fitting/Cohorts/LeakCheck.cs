using MathNet.Numerics.Statistics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Finds covariates that give the outcome away. The thresholds lie far beyond what stage or any other value known at
/// diagnosis reaches.
/// </summary>
internal static class LeakCheck
{
    /// <summary>
    /// Of the events, and of the censored. Evenly spaced patients show a leak as well as all of them.
    /// </summary>
    private const int MostJudged = 2_000;
    private const int FewestJudged = 20;

    private const double ShareEqualToFollowUp = 0.25;
    private const int FewestEqualValues = 10;
    private const double RoundingError = 0.005;
    private const double LargestRelativeError = 0.05;

    private const double CloseRankCorrelation = 0.8;
    private const double NearlyPerfectAuc = 0.98;
    private const double NearlyPerfectAccuracy = 0.95;
    private const int FewestPerLevel = 10;

    /// <summary>"Recurrence or death" has a level with most of the censored, and next to no events.</summary>
    private const int FewestEventsInOneLevel = 50;
    private const double NextToNoEvents = 0.05;
    private const double ImplausibleOddsRatio = 60;

    /// <summary>
    /// Each model's covariates are judged against its outcome; without models, all against the recipe's.
    /// </summary>
    public static IEnumerable<Notice> Notices(Study study)
    {
        var models = study.Recipe.Models;
        var variables =
            models.Length == 0
                ? study.Cohort.Variables.Select(variable => (study.Cohort, Name: variable.Covariate.Name))
                : models.SelectMany(model =>
                    model.Covariates.Select(name => (Cohort: study.CohortOf(model), Name: name))
                );
        var findings = variables
            .Distinct()
            .Select(pair => (pair.Name, Text: Finding(pair.Cohort, pair.Cohort[pair.Name])));
        foreach (var (name, finding) in findings.Where(found => found.Text is not null).DistinctBy(found => found.Name))
        {
            yield return new(
                Notice.PossibleLeak,
                $"The covariate {Prose.Quote(name)} {finding}. If it is not known when follow-up starts, it makes the "
                    + "calculator look far more accurate than it is. Remove it, or make a later event an 'onset'."
            );
        }
    }

    public static bool Leaks(Cohort cohort, Variable variable) => Finding(cohort, variable) is not null;

    /// <summary>Completes a sentence that starts with the covariate; null if it gives nothing away.</summary>
    private static string? Finding(Cohort cohort, Variable variable)
    {
        if (variable.Covariate.Onset)
        {
            return null;
        }

        var events = Judged(cohort, variable, withEvent: true);
        var censored = Judged(cohort, variable, withEvent: false);
        var canCompareStatus = events.Length >= FewestJudged && censored.Length >= FewestJudged;
        int[] all = [.. events, .. censored];
        if (EqualsFollowUp(cohort, variable, all))
        {
            return "is equal to the follow-up for many patients";
        }

        if (events.Length >= FewestJudged && FollowsTime(cohort, variable, events, all))
        {
            return "closely follows the length of follow-up";
        }

        var tellsStatus =
            canCompareStatus
            && TellsStatus(
                variable,
                Variable.Gather(variable.Values, events),
                Variable.Gather(variable.Values, censored)
            );
        return tellsStatus ? "tells almost exactly who had an event" : null;
    }

    private static int[] Judged(Cohort cohort, Variable variable, bool withEvent)
    {
        var positions = new List<int>();
        for (var i = 0; i < cohort.Count; i++)
        {
            var hasEvent = cohort.Cause[i] > 0;
            if (hasEvent == withEvent && variable.Gaps?[i] != true)
            {
                positions.Add(i);
            }
        }

        var count = Math.Min(positions.Count, MostJudged);
        return [.. Enumerable.Range(0, count).Select(step => positions[(int)((long)step * positions.Count / count)])];
    }

    /// <summary>A time to recurrence equals the follow-up, in some unit, for everybody without a recurrence.</summary>
    private static bool EqualsFollowUp(Cohort cohort, Variable variable, int[] positions)
    {
        bool IsEqualIn(TimeUnit unit)
        {
            var perYear = TimeReader.UnitsPerYear(unit);
            var equal = Array.FindAll(positions, i => AreEqual(variable.Values[i], cohort.Time[i] * perYear));
            var distinctValues = equal.Select(i => variable.Values[i]).Distinct().Count();
            return equal.Length >= ShareEqualToFollowUp * positions.Length && distinctValues >= FewestEqualValues;
        }

        return variable.Covariate.Levels is null && Enum.GetValues<TimeUnit>().Any(IsEqualIn);
    }

    /// <summary>Allows for rounding to a whole unit, and for years of 365 days.</summary>
    private static bool AreEqual(double value, double time)
    {
        var tolerance = Math.Min(Math.Max(1, RoundingError * time), LargestRelativeError * time);
        return Math.Abs(value - time) <= tolerance;
    }

    /// <summary>
    /// The year of diagnosis follows the time of censoring, and in a period analysis the time of entry. So the
    /// correlation must also hold among the events, and with the time under observation.
    /// </summary>
    private static bool FollowsTime(Cohort cohort, Variable variable, int[] events, int[] all)
    {
        double CorrelationOf(int[] positions, Func<int, double> time) =>
            Correlation.Spearman(Variable.Gather(variable.Values, positions), positions.Select(time));

        // Two or three levels can follow time closely by being honest and strong.
        var hasManyValues = events.Select(i => variable.Values[i]).Distinct().Count() >= FewestEqualValues / 2;
        var amongEvents = hasManyValues ? CorrelationOf(events, i => cohort.Time[i]) : 0;
        bool IsClose(double correlation) => correlation * Math.CopySign(1, amongEvents) >= CloseRankCorrelation;

        return IsClose(amongEvents)
            && IsClose(CorrelationOf(all, i => cohort.Time[i]))
            && IsClose(CorrelationOf(all, i => cohort.Time[i] - (cohort.Entry?[i] ?? 0)));
    }

    private static bool TellsStatus(Variable variable, double[] ofEvents, double[] ofCensored)
    {
        var eventShares = Shares(ofEvents);
        var censoredShares = Shares(ofCensored);
        var levels = eventShares.Keys.Union(censoredShares.Keys).ToList();
        var hasFewLevels = levels.Count * FewestPerLevel <= Math.Min(ofEvents.Length, ofCensored.Length);
        if (!hasFewLevels)
        {
            return variable.Covariate.Levels is null && SeparatesStatus(ofEvents, ofCensored);
        }

        double OfEvents(double level) => eventShares.GetValueOrDefault(level);
        double OfCensored(double level) => censoredShares.GetValueOrDefault(level);
        static double Odds(double share) => share / (1 - share);
        bool RulesOutEvent(double level) =>
            OfEvents(level) <= NextToNoEvents
            && OfCensored(level) >= 0.5
            && Odds(OfCensored(level)) >= ImplausibleOddsRatio * Odds(OfEvents(level));

        var balancedAccuracy = levels.Sum(level => Math.Max(OfEvents(level), OfCensored(level))) / 2;
        var includesEvent =
            levels.Count == 2 && ofEvents.Length >= FewestEventsInOneLevel && levels.Exists(RulesOutEvent);
        return balancedAccuracy >= NearlyPerfectAccuracy || includesEvent;
    }

    private static Dictionary<double, double> Shares(double[] values) =>
        values.CountBy(value => value).ToDictionary(count => count.Key, count => (double)count.Value / values.Length);

    /// <summary>By the Mann-Whitney statistic.</summary>
    private static bool SeparatesStatus(double[] ofEvents, double[] ofCensored)
    {
        var ranks = ofEvents.Concat(ofCensored).Ranks();
        var meanEventRank = ranks.Take(ofEvents.Length).Average();
        var auc = (meanEventRank - (ofEvents.Length + 1) / 2.0) / ofCensored.Length;
        return Math.Max(auc, 1 - auc) >= NearlyPerfectAuc;
    }
}
