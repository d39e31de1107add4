using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds the follow-up: in a column whose heading says so, between dates, or by the values alone.</summary>
internal static class FollowUpProposal
{
    private const int RowsToJudgeValues = 30;
    private const int FewestTimes = 5;
    private const int FewestUnnamedTimes = 15;
    private const double MostGaps = 0.02;

    /// <summary>Some patients leave early, so the shortest follow-up is a small part of the longest.</summary>
    private const double MostShortestOverLongest = 0.12;

    // A follow-up without a telling heading must go with a status by this many standard errors, and this closely.
    private const double LeastZ = 4;
    private const double LeastCorrelation = 0.25;

    /// <summary>A reading with this share of the best one's correlation is plausible too.</summary>
    private const double RivalShare = 0.6;

    /// <summary>How plainly a heading names the follow-up, from least to most.</summary>
    private enum Naming
    {
        None,
        SomeTime,
        SecondEndpoint,
        TimeAlone,
        FollowUp,
    }

    /// <summary>Its columns are empty if no reading is plausible.</summary>
    public static TimeRecipe Find(RowSample sample, List<string> decisions)
    {
        var candidates = sample.Columns.FindAll(column => MayBeFollowUp(column, sample));
        var stop = RepeatedRows.FindIntervals(sample)?.Stop;
        if (stop is { IsNumber: true })
        {
            return FromColumn([stop], sample, decisions);
        }

        var time = ByHeading(candidates, Naming.TimeAlone, sample, decisions)
            ?? DateProposal.Find(sample, decisions)
            ?? BetweenAges(sample, decisions)
            ?? ByHeading(candidates, Naming.SecondEndpoint, sample, decisions)
            ?? ByValues(candidates, sample, decisions);
        if (time is not null)
        {
            return time;
        }

        decisions.Add(
            "No column looks like follow-up. "
                + "Under 'time', give its 'columns' and 'unit', or the dates 'from' and 'to'."
        );
        return new() { Columns = [] };
    }

    /// <summary>How closely a status goes with a time; 0 if chance could explain it.</summary>
    public static double Tie(SampledColumn status, double[] times)
    {
        var correlation = Math.Abs(Association.RankCorrelation(status.Values, times));
        var z = correlation * Math.Sqrt(Association.Pairs(status.Values, times).Length);
        return z >= LeastZ && correlation >= LeastCorrelation ? correlation : 0;
    }

    /// <summary>The columns whose tie is near the closest, the closest first.</summary>
    public static List<SampledColumn> Closest(IEnumerable<SampledColumn> columns, Func<SampledColumn, double> tie)
    {
        var ties = columns.Select(column => (Column: column, Tie: tie(column))).Where(pair => pair.Tie > 0).ToList();
        var closest = ties.Select(pair => pair.Tie).DefaultIfEmpty().Max();
        var near = ties.Where(pair => pair.Tie >= RivalShare * closest);
        return [.. near.OrderByDescending(pair => pair.Tie).Select(pair => pair.Column)];
    }

    private static bool MayBeFollowUp(SampledColumn column, RowSample sample)
    {
        var heading = column.Heading;
        var isFlag = column.Profile.Distinct < FewestTimes && sample.Table.RowCount >= RowsToJudgeValues;
        if (!column.IsNumber || isFlag || column.IsCalendarYear || column.Profile.Median < 0)
        {
            return false;
        }

        var namesEnd = heading.Has(TimeWords.FollowUp, TimeWords.Last, OutcomeWords.Death, OutcomeWords.Recurrence);
        var namesOtherTime = heading.Has(CovariateWords.Treatment, TimeWords.Stay, TimeWords.Entry, TimeWords.Visit);
        var namesCount = heading.Has(CovariateWords.Count) && column.StatedUnit() is null;
        return !heading.Has(CovariateWords.Age, TimeWords.Birth) && !namesCount && (namesEnd || !namesOtherTime);
    }

    private static Naming NamingOf(SampledColumn column)
    {
        var heading = column.Heading;
        var namesTime = heading.Has(TimeWords.Time) || column.StatedUnit() is not null;
        var namesEnd = heading.Has(TimeWords.FollowUp) || (namesTime && heading.Has(OutcomeWords.Death));
        if (heading.Has(OutcomeWords.Recurrence))
        {
            return Naming.SecondEndpoint;
        }

        if (namesEnd)
        {
            var namesOtherTime = heading.Has(CovariateWords.Treatment, TimeWords.Stay) && !namesTime;
            return namesOtherTime ? Naming.None : Naming.FollowUp;
        }

        if (!namesTime)
        {
            return Naming.None;
        }

        var otherWords = heading.WordsBeyond([
            .. TimeWords.Plain,
            TimeWords.Last,
            OutcomeWords.Status,
            OutcomeWords.Censored,
        ]);
        return otherWords == 0 ? Naming.TimeAlone : Naming.SomeTime;
    }

    private static TimeRecipe? ByHeading(
        List<SampledColumn> candidates,
        Naming least,
        RowSample sample,
        List<string> decisions
    )
    {
        // The time of a visit differs between a patient's rows; the follow-up does not.
        var named = candidates
            .Where(column => NamingOf(column) >= least)
            .OrderBy(column => RepeatedRows.Varies(column, sample.Patients))
            .ThenByDescending(NamingOf)
            .ThenBy(column => column.Heading.Has(OutcomeWords.Cause))
            .ThenBy(column => HasGaps(column, sample))
            .ToList();
        return named.Count == 0 ? null : FromColumn(named, sample, decisions);
    }

    private static TimeRecipe? BetweenAges(RowSample sample, List<string> decisions)
    {
        static bool IsAgeAtEnd(SampledColumn column) =>
            column is { IsNumber: true, Profile.Max: <= AgeProposal.OldestAge }
            && column.Heading.Has(CovariateWords.Age)
            && column.Heading.Has(TimeWords.Last, TimeWords.FollowUp, OutcomeWords.Death);

        var start = AgeProposal.Find(sample);
        var end = sample.Columns.Find(column => IsAgeAtEnd(column) && !HasGaps(column, sample));
        if (start is null || end is null)
        {
            return null;
        }

        decisions.Add($"Follow-up is taken to run from {Prose.Quote(start.Name)} to {Prose.Quote(end.Name)}.");
        return new()
        {
            From = start.Name,
            To = [end.Name],
            Unit = TimeUnit.Years,
        };
    }

    private static TimeRecipe? ByValues(List<SampledColumn> candidates, RowSample sample, List<string> decisions)
    {
        var statuses = StatusProposal.Candidates(sample);
        double ClosestTie(SampledColumn time) => statuses.Select(status => Tie(status, time.Values)).Append(0).Max();

        var plausible = Closest(candidates.Where(column => LooksLikeTime(column, sample)), ClosestTie);
        if (plausible.Count == 0)
        {
            return null;
        }

        // A second endpoint never comes after the end of follow-up.
        var longest = plausible.Find(column => Outlasts(column, plausible[0])) ?? plausible[0];
        decisions.Add(
            $"No heading names the follow-up, but the values of {Prose.Quote(longest.Name)} look like one. "
                + "Check that it runs to the event or the last contact."
        );
        return FromColumn([longest, .. plausible.Except([longest])], sample, decisions);
    }

    private static bool LooksLikeTime(SampledColumn column, RowSample sample)
    {
        var profile = column.Profile;
        var namesOther = column.Heading.Has(CovariateWords.Prognostic, CovariateWords.Clerical);
        var startsNearZero = profile.Min >= 0 && profile.Min <= MostShortestOverLongest * profile.Max;
        return !namesOther && startsNearZero && profile.Distinct >= FewestUnnamedTimes && !HasGaps(column, sample);
    }

    private static bool Outlasts(SampledColumn longer, SampledColumn shorter)
    {
        var pairs = Association.Pairs(longer.Values, shorter.Values);
        var isSometimesEqual = Association.Share(pairs, pair => pair.First == pair.Second) > MostGaps;
        var isNeverShorter = pairs.All(pair => pair.First >= pair.Second);
        return isSometimesEqual && isNeverShorter && pairs.Any(pair => pair.First > pair.Second);
    }

    private static bool HasGaps(SampledColumn column, RowSample sample) => sample.Coverage(column) < 1 - MostGaps;

    /// <param name="ranked">The plausible columns, the best first.</param>
    private static TimeRecipe FromColumn(List<SampledColumn> ranked, RowSample sample, List<string> decisions)
    {
        var copies = ranked.Where(other => other == ranked[0] || IsInOtherUnit(other, ranked[0]));
        var finest = copies.MaxBy(column => column.Profile.Distinct)!;
        var columns = WithComplement(finest, ranked, sample);
        var stated = finest.StatedUnit();
        var unit = stated ?? TimeUnits.FromValues(finest, sample.Columns.Where(column => column.IsNumber));

        var names = columns.ConvertAll(column => column.Name);
        var others = ranked.Except(columns).Select(other => other.Name).ToList();
        var rejected = others.Count > 0 ? $", not from {Prose.Choices(others)}" : "";
        decisions.Add($"Follow-up is taken from {Prose.Choices(names)}{rejected}. {AboutUnit(stated, unit)}");
        return new()
        {
            Columns = [.. names],
            Unit = unit,
            Missing = CovariateDeclaration.MissingCodes(finest.Profile, decisions),
        };
    }

    private static bool IsInOtherUnit(SampledColumn other, SampledColumn time) =>
        other.StatedUnit() is not null
        && other.StatedUnit() != time.StatedUnit()
        && other.Profile.Missing <= time.Profile.Missing
        && NamingOf(other) == NamingOf(time)
        && TimeUnits.AreSameTime(other, time);

    /// <summary>Some files have a time to death for the dead, and a time to the last contact for the others.</summary>
    private static List<SampledColumn> WithComplement(SampledColumn time, List<SampledColumn> ranked, RowSample sample)
    {
        static bool NamesDeath(SampledColumn column) =>
            column.Heading.Has(OutcomeWords.Death) && !column.Heading.Has(TimeWords.FollowUp);

        var partners = ranked.Where(other =>
            NamingOf(other) == Naming.FollowUp
            && NamesDeath(other) != NamesDeath(time)
            && other.StatedUnit() == time.StatedUnit()
        );
        if (partners.FirstOrDefault() is not { } partner)
        {
            return [time];
        }

        var death = NamesDeath(time) ? time : partner;
        var contact = NamesDeath(time) ? partner : time;
        return HasGaps(death, sample) ? [death, contact] : [time];
    }

    private static string AboutUnit(TimeUnit? stated, TimeUnit? unit)
    {
        if (unit is null)
        {
            return "The file does not give its unit: set 'unit' to 'days', 'weeks', 'months' or 'years'.";
        }

        var word = TimeUnits.Word(unit.Value);
        return stated is null
            ? $"The file does not give its unit, but the values suit {word}. Change 'unit' if that is wrong."
            : $"It is in {word}.";
    }
}
