namespace PredictionWeb.Reports.ModelCards;

internal sealed record CohortRow(string Name, string Value, string? CssClass = null);

/// <summary>The rows of the tables that describe a cohort, with small counts masked.</summary>
internal static class CohortRows
{
    /// <summary>Quartiles of fewer patients than this describe groups that are too small to show.</summary>
    private const int FewestForQuartiles = 4 * SmallCounts.Least;

    private const string PartClass = "part";
    private const string TotalClass = "total";

    public static IEnumerable<CohortRow> Flow(CohortSummary cohort)
    {
        var excludedCounts = cohort.Excluded.Select(exclusion => exclusion.Rows);
        yield return new("Records", SmallCounts.Total([cohort.Used, .. excludedCounts]));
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

    public static IEnumerable<CohortRow> Levels(IReadOnlyDictionary<string, int> counts)
    {
        var shownCounts = SmallCounts.Parts([.. counts.Values]);
        return counts.Keys.Zip(shownCounts, (level, count) => new CohortRow(Wording.Level(level), count, PartClass));
    }

    public static CohortRow Quartiles(string title, double[] quartiles, int patients)
    {
        if (patients < FewestForQuartiles)
        {
            return new(title, SmallCounts.Masked);
        }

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
