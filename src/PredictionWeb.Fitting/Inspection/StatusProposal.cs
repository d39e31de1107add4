using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds the column that says how follow-up ended.</summary>
internal static class StatusProposal
{
    private const double SameInformation = 0.9;
    private const int MostUnnamedValues = 3;

    private const string NoStatus =
        "No column looks like a status. Say under 'causes' which values of which column are events, "
        + "and under 'censored' which are not.";

    private static readonly WordList FixedPeriod = new("1 3 5 10 28 30 60 90 early");

    /// <summary>How plainly a column is the status, from least to most.</summary>
    private enum Evidence
    {
        None,
        OtherEndpoint,
        LongerHeading,
        StatusHeading,
        DeathHeading,
        StatusValues,
        SameEndpoint,
    }

    public static OutcomeProposal Find(RowSample sample, TimeRecipe time, List<string> decisions)
    {
        var outcome = new OutcomeRecipe { Time = time, Causes = [] };
        var ends = Array.ConvertAll(time.EndColumns(), name => sample[name]);
        var deathTime = ends.Length > 1 ? ends[0] : null;
        var isSecondEndpoint = ends.Any(end => end.Heading.Has(OutcomeWords.Recurrence));

        var candidates = sample.Columns.Where(column => column.HasFewValues && !ends.Contains(column)).ToList();
        var named = Ranked(candidates, isSecondEndpoint);
        var confirmed = deathTime is null
            ? null
            : named.Concat(candidates).FirstOrDefault(column => Marks(column, deathTime));
        var namesDeathTime = deathTime?.Heading.Has(OutcomeWords.Death) == true;
        var hasOwnStatus = named.Count > 0 && EvidenceOf(named[0], isSecondEndpoint) >= Evidence.StatusHeading;
        if (namesDeathTime && !hasOwnStatus)
        {
            return new(Events.FromPresence(outcome, deathTime!, decisions), StatusColumn: null);
        }

        var lengths = OutcomeProposal.Lengths(time, sample);
        var ranked = hasOwnStatus ? named : ByValues(sample, lengths, confirmed, named);
        if (ranked.Count == 0)
        {
            decisions.Add(NoStatus);
            return new(outcome, StatusColumn: null);
        }

        var status = ranked[0];
        string[] rivals = [.. ranked.Skip(1).Select(column => column.Name)];
        if (rivals.Length > 0)
        {
            decisions.Add($"The status is taken from {Prose.Quote(status.Name)}, not from {Prose.Choices(rivals)}.");
        }

        if (EvidenceOf(status, isSecondEndpoint) == Evidence.OtherEndpoint)
        {
            decisions.Add($"Use {Prose.Quote(status.Name)} as the status only if follow-up ends at that event.");
        }

        var provingTime = namesDeathTime && Marks(status, deathTime!) ? deathTime : null;
        var isDoubtful = provingTime is null && EvidenceOf(status, isSecondEndpoint) == Evidence.LongerHeading;
        if (isDoubtful)
        {
            decisions.Add(Events.AskFor(status.Profile));
        }

        var withEvents = isDoubtful
            ? outcome
            : Events.FromStatus(outcome, status, provingTime, isSecondEndpoint, decisions);
        return new(withEvents, status.Name) { RivalStatuses = rivals };
    }

    /// <summary>
    /// The columns that may be a status: those that say so, or else every flag without another meaning.
    /// </summary>
    public static List<SampledColumn> Candidates(RowSample sample)
    {
        static bool IsUnnamedFlag(SampledColumn column) =>
            column.Profile.Values.Count > 1
            && column.Profile.Values.Count <= MostUnnamedValues
            && !CovariateProposal.IsRecognised(column)
            && !column.Heading.Has(CovariateWords.Clerical)
            && !LevelOrder.AreOrdered(column.Profile.Values);

        var named = Ranked(sample.Columns.Where(column => column.HasFewValues), isSecondEndpoint: false);
        return named.Count > 0 ? named : sample.Columns.FindAll(IsUnnamedFlag);
    }

    private static List<SampledColumn> ByValues(
        RowSample sample,
        double[] lengths,
        SampledColumn? confirmed,
        List<SampledColumn> named
    )
    {
        if (confirmed is not null)
        {
            return [confirmed];
        }

        return named.Count > 0
            ? named
            : FollowUpProposal.Closest(Candidates(sample), column => FollowUpProposal.Tie(column, lengths));
    }

    /// <summary>Whether the column's values tell who has a time of death.</summary>
    private static bool Marks(SampledColumn column, SampledColumn deathTime) =>
        Association.CramersV(column.Values, Association.Presence(deathTime.Values)) >= SameInformation;

    private static List<SampledColumn> Ranked(IEnumerable<SampledColumn> columns, bool isSecondEndpoint) =>
        [
            .. columns
                .Where(column => EvidenceOf(column, isSecondEndpoint) > Evidence.None)
                .OrderByDescending(column => EvidenceOf(column, isSecondEndpoint))
                .ThenBy(column => column.Heading.Has(OutcomeWords.Cause))
                .ThenBy(column => column.Profile.Missing),
        ];

    // "ER status" and "died in hospital" are not the status, so a heading counts fully only if it says no more.
    private static Evidence EvidenceOf(SampledColumn column, bool isSecondEndpoint)
    {
        var heading = column.Heading;
        if (heading.Has(OutcomeWords.Recurrence))
        {
            var isFlag = column.Profile.Values.Count == 2;
            var evidence = isSecondEndpoint ? Evidence.SameEndpoint : Evidence.OtherEndpoint;
            return isFlag ? evidence : Evidence.None;
        }

        if (HasStatusWords(column))
        {
            return Evidence.StatusValues;
        }

        var otherWords = heading.WordsBeyond(
            OutcomeWords.Status,
            OutcomeWords.Death,
            OutcomeWords.Alive,
            OutcomeWords.Censored,
            TimeWords.FollowUp,
            TimeWords.Last,
            TimeWords.Filler,
            OutcomeWords.Flag
        );
        var isTime = column.StatedUnit() is not null || heading.Has(TimeWords.Time);
        if (isTime || heading.Has(OutcomeWords.Cause))
        {
            return Evidence.None;
        }

        if (otherWords > 0)
        {
            var namesSurvival = heading.Has(OutcomeWords.Death, OutcomeWords.Alive, TimeWords.FollowUp);
            var namesPeriod = heading.Has(CovariateWords.Clerical, TimeWords.Stay, OutcomeWords.Later, FixedPeriod);
            return namesSurvival && !namesPeriod ? Evidence.LongerHeading : Evidence.None;
        }

        if (heading.Has(OutcomeWords.Death, OutcomeWords.Alive))
        {
            return Evidence.DeathHeading;
        }

        var namesStatus = heading.Has(OutcomeWords.Status, OutcomeWords.Censored, TimeWords.FollowUp);
        return namesStatus ? Evidence.StatusHeading : Evidence.None;
    }

    /// <summary>One word alone proves nothing, as "living alone" shows.</summary>
    private static bool HasStatusWords(SampledColumn column)
    {
        var meanings = column.Profile.Values.Select(value => StatusWords.MeaningOf(value.Value)).ToHashSet();
        return meanings.Contains(StatusMeaning.Dead)
            && meanings.Overlaps([StatusMeaning.Alive, StatusMeaning.Censored]);
    }
}
