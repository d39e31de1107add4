using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds a recurrence with a known time, by which a landmark model can update the outlook.</summary>
internal static class OnsetProposal
{
    private const int FewestOnsets = 20;
    private const double NearlyAll = 0.98;

    private static readonly WordList Progression = new("*progres* pfs* pfi* ttp ptime 进展 増悪");

    public static CovariateRecipe? Find(UsedPatients patients, List<string> decisions)
    {
        var followUp = patients.Proposal.Outcome.Time;
        var sample = patients.Sample;
        var named = sample.Columns.FindAll(column => column.Heading.Has(OutcomeWords.Recurrence));
        var endsAtRecurrence = named.Exists(column => followUp.EndColumns().Contains(column.Name));
        if (endsAtRecurrence)
        {
            return null;
        }

        var flags = named.FindAll(column => Events.YesAndNo(column) is not null);
        var times = named.Where(column => !column.HasFewValues && column.Profile.Problems.Count == 0);
        foreach (var column in times.OrderBy(column => column.Profile.Missing))
        {
            if (OnsetIn(column, flags, patients) is not { } onset)
            {
                continue;
            }

            var name = column.Heading.Has(Progression) ? "progression" : "recurrence";
            decisions.Add(
                $"A {name} is taken from {Prose.Quote(column.Name)}. It is not known at the start, "
                    + "so only the model 'updated' reads it, from the time when it happens."
            );

            // The onset is not the column of that name, which holds for the whole of follow-up.
            var isColumnName = sample.Columns.Exists(other => Prose.SameName(other.Name, name));
            return new()
            {
                Name = isColumnName ? $"{name}SoFar" : name,
                Type = CovariateType.Category,
                Label = Prose.Capitalised(name),
                Onset = onset,
            };
        }

        return null;
    }

    private static TimeRecipe? TimeOf(SampledColumn column, TimeRecipe followUp, RowSample sample)
    {
        if (column.IsDate)
        {
            var hasOrigin = followUp.From is not null && sample[followUp.From].IsDate;
            return hasOrigin ? new() { From = followUp.From, To = [column.Name] } : null;
        }

        var unit = column.StatedUnit() ?? followUp.Unit;
        var isReadable = column.IsNumber && unit is not null && !column.Heading.Has(CovariateWords.Age);
        return isReadable ? new() { Columns = [column.Name], Unit = unit } : null;
    }

    private static OnsetRecipe? OnsetIn(SampledColumn column, List<SampledColumn> flags, UsedPatients patients)
    {
        if (TimeOf(column, patients.Proposal.Outcome.Time, patients.Sample) is not { } time || patients.Varies(column))
        {
            return null;
        }

        var scale = TimeUnits.Factor(OutcomeProposal.UnitOf(time), patients.Unit);
        var times = Array.ConvertAll(patients.First(OutcomeProposal.Lengths(time, patients.Sample)), at => at * scale);
        var pairs = Association.Pairs(times, patients.FollowUp);
        var liesWithin = Association.Share(pairs, pair => pair.First >= 0 && pair.First <= pair.Second) >= NearlyAll;
        var earlier = Enumerable.Range(0, patients.Count).Where(i => times[i] < patients.FollowUp[i]).ToList();
        if (!liesWithin || earlier.Count < FewestOnsets)
        {
            return null;
        }

        // A time that everybody has is censored for some, so it needs a flag.
        var isOnlyForOnsets = 2 * earlier.Count > pairs.Length && pairs.Length < NearlyAll * patients.Count;
        var flag = flags.Find(flag => MarksOnsets(flag, times, patients));
        if (flag is not null)
        {
            return new(time, Rule.Of(flag.Name, Events.YesAndNo(flag)!.Value.Yes));
        }

        return isOnlyForOnsets && flags.Count == 0 ? new(time) : null;
    }

    /// <summary>Those with a yes have a time, which is far more often before the end of their follow-up.</summary>
    private static bool MarksOnsets(SampledColumn flag, double[] times, UsedPatients patients)
    {
        var meanings = Array.ConvertAll(patients.FirstTexts(flag), cell => StatusWords.MeaningOf(cell ?? ""));
        var byMeaning = Enumerable.Range(0, patients.Count).ToLookup(i => meanings[i]);
        double ShareEarlier(StatusMeaning meaning) =>
            Association.Share(byMeaning[meaning], i => times[i] < patients.FollowUp[i]);

        var haveTimes = Association.Share(byMeaning[StatusMeaning.Yes], i => double.IsFinite(times[i])) >= NearlyAll;
        return haveTimes && ShareEarlier(StatusMeaning.Yes) > 2 * ShareEarlier(StatusMeaning.No);
    }
}
