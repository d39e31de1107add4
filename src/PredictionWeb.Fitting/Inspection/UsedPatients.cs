using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The sampled patients whom the proposed outcome keeps, with one value of each column for each.</summary>
internal sealed class UsedPatients
{
    private readonly double[]? visitTimes;

    public UsedPatients(RowSample sample, OutcomeProposal proposal)
    {
        Sample = sample;
        Proposal = proposal;
        visitTimes = proposal.Visits is null ? null : OutcomeProposal.Lengths(proposal.Visits, sample);

        var time = proposal.Outcome.Time;
        var lengths = OutcomeProposal.Lengths(time, sample);
        var status = StatusValues();
        var exclusion = proposal.Exclude is null ? null : new RowRule(proposal.Exclude, sample.Table);

        int[] Kept(int[] rows) =>
            [.. rows.Where(row => exclusion?.Matches(row) != true).OrderBy(row => visitTimes?[row] ?? 0)];

        bool HasOutcome(int[] rows)
        {
            var hasTime = time.EndColumns().Length == 0 || Last(lengths, rows) >= 0;
            var hasStatus = status is null || !double.IsNaN(Last(status, rows));
            return rows.Length > 0 && hasTime && hasStatus;
        }

        Rows = [.. sample.Patients.Select(Kept).Where(HasOutcome)];
        FollowUp = Array.ConvertAll(Rows, rows => Last(lengths, rows));
        Status = Array.ConvertAll(Rows, rows => status is null ? double.NaN : Last(status, rows));
    }

    public RowSample Sample { get; }

    public OutcomeProposal Proposal { get; }

    /// <summary>Each patient's rows, in order of time.</summary>
    public int[][] Rows { get; }

    /// <summary>In <see cref="Unit"/>.</summary>
    public double[] FollowUp { get; }

    public TimeUnit? Unit => OutcomeProposal.UnitOf(Proposal.Outcome.Time);

    /// <summary>A code for how each follow-up ended. What the codes mean may not be known.</summary>
    public double[] Status { get; }

    public int Count => Rows.Length;

    /// <summary>
    /// Whether most patients have a visit at the start, so that what changes later is known there too.
    /// </summary>
    public bool HaveFirstVisitAtStart =>
        visitTimes is not null && 2 * Rows.Count(rows => visitTimes[rows[0]] <= 0) > Count;

    /// <summary>Each patient's first value.</summary>
    public double[] First(double[] byRow) =>
        Array.ConvertAll(Rows, rows => rows.Select(row => byRow[row]).FirstOrDefault(double.IsFinite, double.NaN));

    /// <summary>Each patient's first cell with a value; null if there is none.</summary>
    public string?[] FirstTexts(SampledColumn column) =>
        Array.ConvertAll(Rows, rows => rows.Where(column.IsKnown).Select(column.TextAt).FirstOrDefault());

    public bool Varies(SampledColumn column) => RepeatedRows.Varies(column, Rows);

    private static double Last(double[] byRow, int[] rows) =>
        rows.Select(row => byRow[row]).LastOrDefault(double.IsFinite, double.NaN);

    private double[]? StatusValues()
    {
        if (Proposal.StatusColumn is not null)
        {
            return Sample[Proposal.StatusColumn].Values;
        }

        var deathTime = Proposal.Outcome.StatusColumns().FirstOrDefault();
        return deathTime is null ? null : Association.Presence(Sample[deathTime].Values);
    }
}
