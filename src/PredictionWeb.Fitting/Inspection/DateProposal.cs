using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds the dates on which follow-up starts and ends.</summary>
internal static class DateProposal
{
    private const double MostRows = 0.9;
    private const double NearlyAllRows = 0.97;

    /// <summary>A shorter median span is a stay in hospital or a wait for treatment.</summary>
    private const double ShortestMedianDays = 60;

    /// <summary>A date that usually lies this long before all the others is a date of birth.</summary>
    private const double AdultDays = 20 * TimeUnits.DaysPerYear;

    public static TimeRecipe? Find(RowSample sample, List<string> decisions)
    {
        var origins = Origins(sample);
        if (origins.Count == 0)
        {
            return null;
        }

        var origin = origins[0];
        var later = EventDates(sample).FindAll(date => MayEnd(date, origin));
        var ends = Ends(later, origin, sample);
        if (ends.Count == 0)
        {
            return null;
        }

        var otherOrigins = origins.Skip(1).Where(date => !later.Contains(date) && !date.Heading.Has(TimeWords.Stay));
        decisions.Add(Describe(origin, ends, [.. otherOrigins], [.. later.Except(ends)]));
        CheckOrder([origin, .. ends], sample, decisions);
        return new() { From = origin.Name, To = [.. ends.Select(end => end.Name)] };
    }

    /// <summary>The dates from which follow-up may be counted, the most likely first.</summary>
    public static List<SampledColumn> Origins(RowSample sample)
    {
        static bool NamesEnd(Heading heading) =>
            heading.Has(OutcomeWords.Death, OutcomeWords.Recurrence, TimeWords.Last, TimeWords.FollowUp);

        var starts = EventDates(sample).Where(date => !NamesEnd(date.Heading) && sample.Coverage(date) >= MostRows);
        return
        [
            .. starts
                .OrderByDescending(date => date.Heading.Has(TimeWords.Diagnosis))
                .ThenBy(date => Association.Median(date.Values)),
        ];
    }

    public static SampledColumn? Birth(RowSample sample)
    {
        var dates = sample.Columns.FindAll(column => column.IsDate);
        bool PrecedesAll(SampledColumn date) => dates.Except([date]).All(other => MedianSpan(date, other) > AdultDays);

        var named = dates.Find(date => date.Heading.Has(TimeWords.Birth));
        var hasStartAndEndBesides = dates.Count > 2;
        return named ?? (hasStartAndEndBesides ? dates.Find(PrecedesAll) : null);
    }

    private static List<SampledColumn> EventDates(RowSample sample)
    {
        static bool IsClerical(Heading heading) =>
            heading.Has(CovariateWords.Clerical)
            && !heading.Has(
                TimeWords.FollowUp,
                TimeWords.Last,
                TimeWords.Diagnosis,
                TimeWords.Entry,
                OutcomeWords.Death
            );

        var birth = Birth(sample);
        return sample.Columns.FindAll(column => column.IsDate && column != birth && !IsClerical(column.Heading));
    }

    private static bool MayEnd(SampledColumn date, SampledColumn origin)
    {
        var heading = date.Heading;
        if (date == origin || heading.Has(OutcomeWords.Recurrence))
        {
            return false;
        }

        var span = MedianSpan(origin, date);
        if (heading.Has(OutcomeWords.Death, TimeWords.FollowUp))
        {
            return span > 0;
        }

        return span >= ShortestMedianDays && !heading.Has(TimeWords.Stay, CovariateWords.Treatment);
    }

    /// <summary>The date of death comes first, because the dead have a last visit too.</summary>
    private static List<SampledColumn> Ends(List<SampledColumn> later, SampledColumn origin, RowSample sample)
    {
        var partial = later.FindAll(date => sample.Coverage(date) < NearlyAllRows);
        var death = partial.Find(date => date.Heading.Has(OutcomeWords.Death))
            ?? partial.Find(date => MayBeUnnamedDeath(date, later));

        var others = sample.Patients.Where(rows => death is null || !rows.Any(death.IsKnown)).ToList();
        var contacts = later.Where(date => date != death && CoversMost(date, others));
        var contact = contacts
            .OrderByDescending(date => date.Heading.Has(TimeWords.FollowUp, TimeWords.Last, OutcomeWords.Death))
            .ThenBy(date => date.Profile.Distinct == 1)
            .ThenByDescending(date => MedianSpan(origin, date, others))
            .FirstOrDefault();
        if (contact is null)
        {
            // A date of death alone would leave out every survivor.
            return [];
        }

        return death is null ? [contact] : [death, contact];
    }

    /// <summary>Nothing is recorded after a death, as it is after a recurrence.</summary>
    private static bool MayBeUnnamedDeath(SampledColumn date, List<SampledColumn> later)
    {
        bool ComesAfter(SampledColumn other)
        {
            var pairs = Association.Pairs(date.Values, other.Values);
            return Association.Share(pairs, pair => pair.First < pair.Second) <= 1 - NearlyAllRows;
        }

        var namesContact = date.Heading.Has(TimeWords.FollowUp, TimeWords.Last, TimeWords.Visit);
        return !namesContact && later.Count > 1 && later.TrueForAll(ComesAfter);
    }

    private static bool CoversMost(SampledColumn date, List<int[]> patients) =>
        2 * patients.Count(rows => rows.Any(date.IsKnown)) > patients.Count;

    private static double MedianSpan(SampledColumn from, SampledColumn to) =>
        Association.Median(from.Values.Zip(to.Values, (start, end) => end - start));

    private static double MedianSpan(SampledColumn from, SampledColumn to, List<int[]> patients) =>
        Association.Median(patients.SelectMany(rows => rows).Select(row => to.Values[row] - from.Values[row]));

    private static string Describe(
        SampledColumn origin,
        List<SampledColumn> ends,
        List<SampledColumn> otherOrigins,
        List<SampledColumn> otherEnds
    )
    {
        static string Names(List<SampledColumn> dates) => Prose.Choices(dates.Select(date => date.Name));

        var end = string.Join(", or else to ", ends.Select(date => Prose.Quote(date.Name)));
        var startRivals = otherOrigins.Count > 0 ? $" It could also start at {Names(otherOrigins)}." : "";
        var endRivals = otherEnds.Count > 0 ? $" It could also end at {Names(otherEnds)}." : "";
        return $"Follow-up is taken to run from {Prose.Quote(origin.Name)} to {end}.{startRivals}{endRivals}";
    }

    /// <summary>Says what is assumed about the dates, and asks for the order of day and month if it is open.</summary>
    private static void CheckOrder(List<SampledColumn> dates, RowSample sample, List<string> decisions)
    {
        try
        {
            var cells = dates.ConvertAll(date => sample.Table.Find(date.Name)!);
            decisions.AddRange(Dates.Read(cells, null, ColumnProfiler.IsMissing).Assumptions);
        }
        catch (UnreadableFileException refusal)
        {
            decisions.Add(refusal.Message);
        }
    }
}
