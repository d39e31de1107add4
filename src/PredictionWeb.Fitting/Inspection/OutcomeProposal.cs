using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Where a table's follow-up and status seem to be.</summary>
internal sealed record OutcomeProposal(OutcomeRecipe Outcome, string? StatusColumn)
{
    /// <summary>The publisher whose export the file is.</summary>
    public string? Source { get; init; }

    public Rule? Exclude { get; init; }

    public TimeRecipe? Visits { get; init; }

    /// <summary>Other columns that may be the status, and so are no covariates.</summary>
    public string[] RivalStatuses { get; init; } = [];

    /// <summary>
    /// Each sampled row's time, in the recipe's unit or, between dates, in days. NaN where it has none.
    /// </summary>
    public static double[] Lengths(TimeRecipe time, RowSample sample)
    {
        var ends = Array.ConvertAll(time.EndColumns(), name => sample[name].Values);
        var start = time.From is null ? null : sample[time.From].Values;

        double LengthAt(int row)
        {
            var end = ends.Select(values => values[row]).FirstOrDefault(double.IsFinite, double.NaN);
            return end - (start?[row] ?? 0);
        }

        return [.. Enumerable.Range(0, sample.Table.RowCount).Select(LengthAt)];
    }

    /// <summary>The unit of <see cref="Lengths"/>; null if it is not known.</summary>
    public static TimeUnit? UnitOf(TimeRecipe time) => time.From is null ? time.Unit : time.Unit ?? TimeUnit.Days;

    public static OutcomeProposal Guess(RowSample sample, List<string> decisions)
    {
        var time = FollowUpProposal.Find(sample, decisions);
        return StatusProposal.Find(sample, time, decisions);
    }
}
