using PredictionWeb.Fitting.Columns;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// Finds columns that are learnt during follow-up. They would predict the outcome only because they reveal it.
/// </summary>
internal sealed class LaterKnowledge
{
    // No finding at diagnosis comes this close to the follow-up, or to the status.
    private const double TimeCorrelation = 0.8;
    private const double StatusAssociation = 0.55;
    private const double StatusAssociationOfKnownFactor = 0.9;

    private const double ShareEqualToFollowUp = 0.3;
    private const double ChanceOfOneStatus = 1e-6;
    private const int FewestTimes = 15;

    private readonly UsedPatients patients;
    private readonly double[]? ages;

    /// <summary>For each second time in the file, whether it ends before the follow-up does.</summary>
    private readonly List<double[]> earlierEnds;

    public LaterKnowledge(UsedPatients patients, SampledColumn? age)
    {
        this.patients = patients;
        ages = age is null ? null : patients.First(age.Values);

        var numbers = patients.Sample.Columns.Where(column =>
            column.IsNumber && column.Profile.Distinct >= FewestTimes
        );
        var secondTimes = numbers.Select(column => patients.First(column.Values)).Where(OftenEqualsFollowUp);
        earlierEnds = [.. secondTimes.Select(EndsEarlier)];
    }

    /// <summary>Why the heading rules the column out; null if it does not.</summary>
    public static string? ByHeading(SampledColumn column)
    {
        var heading = column.Heading;
        if (heading.Has(OutcomeWords.Recurrence))
        {
            return "It seems to be a second endpoint, which is not known when follow-up starts.";
        }

        if (heading.Has(OutcomeWords.Cause))
        {
            return "It seems to give the cause of death. Use it in the outcome, to tell the causes apart.";
        }

        var namesOutcome =
            heading.Has(OutcomeWords.Death, OutcomeWords.Alive, OutcomeWords.Censored)
            || heading.Has(TimeWords.FollowUp, OutcomeWords.Later, TimeWords.Stay)
            || (heading.Has(TimeWords.Last) && !heading.Has(CovariateWords.Stage, CovariateWords.Grade))
            || heading.Words.Intersect(["outcome", "event", "vital"]).Any();
        if (namesOutcome)
        {
            return "Its heading suggests that it is only known after follow-up starts.";
        }

        var isSpan = heading.Has(TimeWords.Time) || column.StatedUnit() is not null;
        var isBaselineSpan = heading.Has(CovariateWords.Age, CovariateWords.BaselineSpan);
        return isSpan && !isBaselineSpan ? "It is a length of time, which may end after follow-up starts." : null;
    }

    /// <summary>Why the values rule the column out; null if they do not.</summary>
    public string? ByValues(SampledColumn column)
    {
        var values = patients.First(column.Values);
        if (column.IsNumber && FollowsTime(values))
        {
            return "Its values follow the length of follow-up, so it is not known when follow-up starts.";
        }

        if (Association.CramersV(Association.Presence(values), patients.Status) > StatusAssociation)
        {
            return "Whether it has a value depends on the outcome, so it is not known when follow-up starts.";
        }

        return column.HasFewValues && FollowsStatus(values, CovariateProposal.IsRecognised(column))
            ? "Its values follow the outcome too closely for something that is known when follow-up starts."
            : null;
    }

    private bool FollowsTime(double[] values)
    {
        bool Correlates(double[] other) =>
            Math.Abs(Association.RankCorrelation(other, patients.FollowUp)) > TimeCorrelation;

        var isLaterAge = ages is not null && Correlates([.. values.Zip(ages, (value, age) => value - age)]);
        return Correlates(values) || OftenEqualsFollowUp(values) || isLaterAge;
    }

    private bool OftenEqualsFollowUp(double[] values) =>
        Association.Share(Association.Pairs(values, patients.FollowUp), pair => pair.First == pair.Second)
        > ShareEqualToFollowUp;

    private double[] EndsEarlier(double[] times) =>
        [.. times.Zip(patients.FollowUp, (time, followUp) => time < followUp ? 1.0 : 0.0)];

    private bool FollowsStatus(double[] values, bool isKnownFactor)
    {
        var association = Association.CramersV(values, patients.Status);
        if (isKnownFactor)
        {
            return association > StatusAssociationOfKnownFactor;
        }

        var marksSecondTime = earlierEnds.Exists(ends => Association.CramersV(values, ends) > StatusAssociation);
        return association > StatusAssociation || marksSecondTime || HasLevelWithOneStatus(values);
    }

    /// <summary>Such as "died in hospital", where everybody with a yes has died.</summary>
    private bool HasLevelWithOneStatus(double[] values)
    {
        var pairs = Association.Pairs(values, patients.Status);
        bool IsBeyondChance(IGrouping<double, double> statuses)
        {
            if (statuses.Distinct().Count() > 1)
            {
                return false;
            }

            var share = Association.Share(pairs, pair => pair.Second == statuses.First());
            return Math.Pow(share, statuses.Count()) < ChanceOfOneStatus;
        }

        return pairs.GroupBy(pair => pair.First, pair => pair.Second).Any(IsBeyondChance);
    }
}
