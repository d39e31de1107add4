using PredictionWeb.Charts;

namespace PredictionWeb.Reports.ModelCards;

public sealed record CohortRow(string Name, string Value, string? CssClass = null);

/// <summary>The rows of the tables that describe a cohort, with small counts masked.</summary>
internal static class CohortRows
{
    private const string PartClass = "part";
    private const string TotalClass = "total";

    public static IEnumerable<CohortRow> Flow(CohortSummary cohort)
    {
        var excludedCounts = cohort.Excluded.Select(exclusion => exclusion.Rows);
        int[] merged = cohort.MergedRows is > 0 ? [(int)cohort.MergedRows] : [];
        yield return new("Records", SmallCounts.Total([cohort.Used, .. merged, .. excludedCounts]));
        foreach (var rows in merged)
        {
            yield return new("Further records of the same patients", SmallCounts.Of(rows), PartClass);
        }

        foreach (var exclusion in cohort.Excluded)
        {
            var column = exclusion.Column.Length > 0 ? $" ({exclusion.Column})" : "";
            yield return new($"Excluded: {exclusion.Reason}{column}", SmallCounts.Of(exclusion.Rows), PartClass);
        }

        if (cohort.Excluded.Length == 0)
        {
            yield return new("Excluded", "none", PartClass);
        }

        yield return new("Patients analysed", SmallCounts.Of(cohort.Used), TotalClass);
    }

    public static IEnumerable<CohortRow> Outcomes(Calculator calculator, CohortSummary cohort)
    {
        var censored = cohort.Used - cohort.Events.Values.Sum();
        var shownCounts = SmallCounts.Parts([censored, .. cohort.Events.Values]);
        foreach (var (cause, count) in cohort.Events.Keys.Zip(shownCounts.Skip(1)))
        {
            yield return new(CauseLabel(calculator, cause), count);
        }

        yield return new("No such event at last follow-up", shownCounts[0]);
        foreach (var row in OtherOutcomes(calculator, cohort))
        {
            yield return row;
        }

        if (cohort.MedianFollowUp is { } median)
        {
            yield return new("Median follow-up", Prose.Years(Math.Round(median, 1)));
        }
    }

    /// <summary>The patients at each level, or a number's quartiles; then those whose value was imputed.</summary>
    public static IEnumerable<CohortRow> Values(string title, Characteristic characteristic, int patients)
    {
        IEnumerable<CohortRow> rows = characteristic.Counts is null
            ? [Quartiles(title, characteristic, patients)]
            : Levels(characteristic, patients);
        return characteristic.Imputed > 0
            ? rows.Append(new("Missing, and imputed", ImputedCount(characteristic, patients), PartClass))
            : rows;
    }

    public static string ImputedCount(Characteristic characteristic, int patients) =>
        MaskedCounts(characteristic, patients)[^1];

    /// <summary>Imputed and recorded values make up the whole cohort, so they are masked together.</summary>
    private static string[] MaskedCounts(Characteristic characteristic, int patients)
    {
        var imputed = characteristic.Imputed ?? 0;
        int[] recorded = characteristic.Counts?.Values.ToArray() ?? [patients - imputed];
        return SmallCounts.Parts(imputed > 0 ? [.. recorded, imputed] : recorded);
    }

    private static IEnumerable<CohortRow> Levels(Characteristic characteristic, int patients)
    {
        var levels = characteristic.Counts!.Keys;
        var shownCounts = MaskedCounts(characteristic, patients);
        return levels.Zip(shownCounts, (level, count) => new CohortRow(Wording.Level(level), count, PartClass));
    }

    private static CohortRow Quartiles(string title, Characteristic characteristic, int patients)
    {
        var recorded = patients - (characteristic.Imputed ?? 0);
        if (recorded < ShownValues.FewestForQuartiles)
        {
            return new(title, SmallCounts.Masked);
        }

        var quartiles = Array.ConvertAll(characteristic.Quartiles!, Rounding.Readable);
        var lower = Prose.Number(quartiles[0]);
        var median = Prose.Number(quartiles[1]);
        var upper = Prose.Number(quartiles[2]);
        return new(title, $"{median} ({lower} to {upper})");
    }

    /// <summary>The events of models that have their own outcome, such as recurrence or death.</summary>
    private static IEnumerable<CohortRow> OtherOutcomes(Calculator calculator, CohortSummary cohort)
    {
        Outcome OutcomeOf(string modelName) => calculator.Models.First(model => model.Name == modelName).Outcome;

        var outcomes = (cohort.EventsByModel ?? [])
            .Select(entry => (Outcome: OutcomeOf(entry.Key), Events: entry.Value))
            .DistinctBy(entry => (entry.Outcome.EventFree, entry.Events));
        List<int> earlierCounts = [cohort.Used, cohort.Events.Values.Sum(), .. cohort.Events.Values];
        foreach (var (outcome, events) in outcomes)
        {
            var name = $"Counted separately: {Wording.AnyCause(outcome)}";
            yield return new(name, SmallCounts.Beside(events, earlierCounts));
            earlierCounts.Add(events);
        }
    }

    private static string CauseLabel(Calculator calculator, string name)
    {
        var causes = calculator.Models.SelectMany(model => model.Outcome.Causes);
        var label = causes.FirstOrDefault(cause => Prose.SameName(cause.Name, name))?.Label;
        return Prose.Capitalised(label ?? name);
    }
}
