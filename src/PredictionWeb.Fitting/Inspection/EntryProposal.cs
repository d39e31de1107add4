using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds delayed entry: a time after the start at which patients came under observation.</summary>
internal static class EntryProposal
{
    /// <summary>Only a time on the follow-up's own scale lies before its end for nearly everybody.</summary>
    private const double NearlyAll = 0.95;

    private static readonly WordList Start = new("start tstart");

    public static OutcomeProposal Add(OutcomeProposal proposal, RowSample sample, List<string> decisions)
    {
        var time = proposal.Outcome.Time;
        var column = sample.Columns.Find(column => NamesEntry(column, time, sample));
        if (column is null || proposal.Visits is not null || proposal.Exclude is not null)
        {
            return proposal;
        }

        TimeRecipe entry = column.IsDate
            ? new() { From = time.From, To = [column.Name] }
            : new() { Columns = [column.Name], Unit = column.StatedUnit() ?? time.Unit };
        var scale = TimeUnits.Factor(OutcomeProposal.UnitOf(entry), OutcomeProposal.UnitOf(time));
        var pairs = Association.Pairs(OutcomeProposal.Lengths(entry, sample), OutcomeProposal.Lengths(time, sample));
        if (!pairs.Any(pair => pair.First > 0))
        {
            return proposal;
        }

        var name = Prose.Quote(column.Name);
        if (Association.Share(pairs, pair => pair.First * scale <= pair.Second) < NearlyAll)
        {
            decisions.Add(
                $"{name} may say when patients came under observation, but it is often after the end of follow-up. "
                    + "If both are counted from the same start, give it as the outcome's 'entry'."
            );
            return proposal;
        }

        decisions.Add($"Patients are taken to be under observation only from {name}. Remove 'entry' if that is wrong.");
        return proposal with { Outcome = proposal.Outcome with { Entry = entry } };
    }

    private static bool NamesEntry(SampledColumn column, TimeRecipe time, RowSample sample)
    {
        var heading = column.Heading;
        if (column.IsDate)
        {
            var hasOrigin = time.From is not null && sample[time.From].IsDate;
            return hasOrigin && heading.Has(TimeWords.Entry) && !time.AllColumns().Contains(column.Name);
        }

        var endsAtStop = time.EndColumns().Any(name => sample[name].Heading.Has(TimeWords.Last));
        var namesEntry = heading.Has(TimeWords.Entry) || (endsAtStop && heading.Has(Start));
        var saysNoMore = heading.WordsBeyond([TimeWords.Entry, Start, .. TimeWords.Plain]) == 0;
        return column.IsNumber && !column.IsCalendarYear && namesEntry && saysNoMore;
    }
}
