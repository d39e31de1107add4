using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// Finds what a patient's rows stand for: copies, intervals from a start to a stop, visits, or one endpoint each.
/// </summary>
internal static class RepeatedRows
{
    private const double MostPatients = 0.9;
    private const double FewPatients = 0.1;
    private const int MostEndpoints = 6;

    /// <summary>Whether more than a few of the patients with several values have different ones.</summary>
    public static bool Varies(SampledColumn column, int[][] patients)
    {
        var several = patients.Where(rows => rows.Length > 1);
        var values = several.Select(rows => Association.Known(rows.Select(row => column.Values[row])));
        var withSeveral = values.Where(known => known.Length > 1);
        return Association.Share(withSeveral, known => known.Distinct().Count() > 1) > FewPatients;
    }

    /// <summary>The two columns in which each of a patient's rows starts where another stops.</summary>
    public static (SampledColumn Start, SampledColumn Stop)? FindIntervals(RowSample sample)
    {
        var several = Array.FindAll(sample.Patients, rows => rows.Length > 1);
        var times = sample.Columns.FindAll(column => column.IsNumber && DiffersInEveryRow(column, several));
        foreach (var start in times)
        {
            var stop = times.Find(stop =>
                Association.Share(several, rows => AreChained(start, stop, rows)) >= MostPatients
            );
            if (stop is not null)
            {
                return (start, stop);
            }
        }

        return null;
    }

    public static OutcomeProposal Explain(OutcomeProposal proposal, RowSample sample, List<string> decisions)
    {
        if (sample.Patient is null)
        {
            return proposal;
        }

        decisions.Add($"Rows with the same {Prose.Quote(sample.Patient)} are taken as one patient.");
        var time = proposal.Outcome.Time;
        if (proposal.Source is not null || time.EndColumns().Length == 0)
        {
            return proposal;
        }

        if (FindIntervals(sample) is { } intervals)
        {
            return AsIntervals(proposal, intervals.Start, sample, decisions);
        }

        var timeVaries = time.EndColumns().Any(name => Varies(sample[name], sample.Patients));
        if (!timeVaries)
        {
            return WithVisits(proposal, VisitTime(time, sample), decisions);
        }

        var lengths = OutcomeProposal.Lengths(time, sample);
        var endpoint = sample.Columns.Find(column => NamesEndpoints(column, lengths, sample));
        return endpoint is null
            ? WithVisits(proposal, time, decisions)
            : WithLongestEndpoint(proposal, endpoint, lengths, decisions);
    }

    private static bool DiffersInEveryRow(SampledColumn column, int[][] patients) =>
        Association.Share(patients, rows => rows.DistinctBy(row => column.Values[row]).Count() == rows.Length)
        >= MostPatients;

    private static bool AreChained(SampledColumn start, SampledColumn stop, int[] rows)
    {
        var inOrder = rows.OrderBy(row => start.Values[row]).ToList();
        return inOrder.Zip(inOrder.Skip(1)).All(pair => stop.Values[pair.First] == start.Values[pair.Second]);
    }

    private static OutcomeProposal AsIntervals(
        OutcomeProposal proposal,
        SampledColumn start,
        RowSample sample,
        List<string> decisions
    )
    {
        var starts = new TimeRecipe { Columns = [start.Name], Unit = proposal.Outcome.Time.Unit };
        var lateShare = Association.Share(sample.Patients, rows => rows.Min(row => start.Values[row]) > 0);
        if (HasEarlierEvents(proposal, start, sample))
        {
            decisions.Add(
                "A patient can have several events, and the models take one. Only the rows that start at 0 are used, "
                    + "which gives the time to the first event if each row ends at an event or at the last contact."
            );
            return proposal with { Exclude = Rule.Of(start.Name, new CellTest { Above = 0 }) };
        }

        if (lateShare > 0)
        {
            decisions.Add($"A patient is under observation from their first {Prose.Quote(start.Name)}.");
            proposal = proposal with { Outcome = proposal.Outcome with { Entry = starts } };
        }

        return WithVisits(proposal, starts, decisions);
    }

    /// <summary>Whether a row that is followed by another ends in an event.</summary>
    private static bool HasEarlierEvents(OutcomeProposal proposal, SampledColumn start, RowSample sample)
    {
        if (proposal.StatusColumn is null)
        {
            return false;
        }

        var status = sample[proposal.StatusColumn];
        var earlierRows = sample.Patients.SelectMany(rows => rows.OrderBy(row => start.Values[row]).SkipLast(1));
        bool SaysYes(int row) => StatusWords.MeaningOf(status.TextAt(row)) == StatusMeaning.Yes;

        // A 1 may also stand for "alive"; a status that never changes within a patient is only a copy.
        var saysEvent =
            !status.Heading.Has(OutcomeWords.Alive, OutcomeWords.Censored) && Events.YesAndNo(status) is not null;
        return saysEvent && Varies(status, sample.Patients) && Association.Share(earlierRows, SaysYes) > FewPatients;
    }

    private static OutcomeProposal WithVisits(OutcomeProposal proposal, TimeRecipe? visits, List<string> decisions)
    {
        if (visits is not null)
        {
            decisions.Add(
                $"Each row is taken as a visit at {Prose.Choices(visits.EndColumns())}. "
                    + "A patient's outcome is that of the last row."
            );
        }

        return proposal with
        {
            Visits = visits,
        };
    }

    /// <summary>A time that differs in each of a patient's rows, and lies within their follow-up.</summary>
    private static TimeRecipe? VisitTime(TimeRecipe time, RowSample sample)
    {
        var several = Array.FindAll(sample.Patients, rows => rows.Length > 1);
        var varying = sample.Columns.Where(column => column.IsNumber || column.IsDate);
        var candidates = varying.Where(column => !NamesOtherTime(column.Heading) && DiffersInEveryRow(column, several));
        var times = candidates.Select(column => AsTime(column, time, sample)).OfType<TimeRecipe>();
        return times.FirstOrDefault(visits => LooksLikeVisits(visits, time, sample));
    }

    private static bool NamesOtherTime(Heading heading) => heading.Has(CovariateWords.Treatment, CovariateWords.Code);

    private static TimeRecipe? AsTime(SampledColumn column, TimeRecipe time, RowSample sample)
    {
        if (column.IsNumber)
        {
            return new() { Columns = [column.Name], Unit = column.StatedUnit() ?? time.Unit };
        }

        var origin = time.From ?? DateProposal.Origins(sample).Find(date => !Varies(date, sample.Patients))?.Name;
        return origin is null ? null : new() { From = origin, To = [column.Name] };
    }

    private static bool LooksLikeVisits(TimeRecipe visits, TimeRecipe time, RowSample sample)
    {
        var visitTimes = OutcomeProposal.Lengths(visits, sample);
        var followUp = OutcomeProposal.Lengths(time, sample);
        var scale = TimeUnits.Factor(OutcomeProposal.UnitOf(visits), OutcomeProposal.UnitOf(time));
        var liesWithin = Association.Share(Association.Pairs(visitTimes, followUp), pair =>
            pair.First * scale <= pair.Second
        );
        var startsAtZero = Association.Share(sample.Patients, rows => rows.Any(row => visitTimes[row] == 0));

        // 0, 1, 2 and so on may only number the visits.
        var column = sample[visits.EndColumns()[0]];
        var isCounter = column.IsNumber && column.Profile.Max <= sample.Patients.Max(rows => rows.Length);
        var hasUnit = column.IsDate || column.StatedUnit() is not null;
        var namesVisit = column.Heading.Has(TimeWords.Visit, TimeWords.Time);
        var isTime = hasUnit || !isCounter;
        return isTime && liesWithin >= MostPatients && (startsAtZero >= MostPatients || (namesVisit && hasUnit));
    }

    /// <summary>Each patient has each value once, and two endpoints often share a time, as two visits do not.</summary>
    private static bool NamesEndpoints(SampledColumn column, double[] lengths, RowSample sample)
    {
        var count = column.Profile.Values.Count;
        if (count < 2 || count > MostEndpoints)
        {
            return false;
        }

        bool HasEachOnce(int[] rows) => rows.Length == count && rows.DistinctBy(column.TextAt).Count() == count;
        bool SharesTime(int[] rows) => rows.DistinctBy(row => lengths[row]).Count() < rows.Length;

        return Association.Share(sample.Patients, HasEachOnce) >= MostPatients
            && Association.Share(sample.Patients, SharesTime) > FewPatients;
    }

    private static OutcomeProposal WithLongestEndpoint(
        OutcomeProposal proposal,
        SampledColumn endpoint,
        double[] lengths,
        List<string> decisions
    )
    {
        var byEndpoint = Enumerable.Range(0, lengths.Length).Where(endpoint.IsKnown).GroupBy(endpoint.TextAt);
        var longestFirst = byEndpoint.OrderByDescending(rows =>
            Association.Known(rows.Select(row => lengths[row])).Sum()
        );
        string[] values = [.. longestFirst.Select(rows => rows.Key)];
        decisions.Add(
            $"A patient has a row for each endpoint in {Prose.Quote(endpoint.Name)}. The one with the longest times, "
                + $"{Prose.Quote(values[0])}, is used. Change 'exclude' to study {Prose.Choices(values[1..])}."
        );
        return proposal with { Exclude = Rule.Of(endpoint.Name, values[1..]) };
    }
}
