using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// The patients on whom one period's predictions are judged: those at risk in it who have a prediction.
/// </summary>
internal sealed class JudgedPatients
{
    private readonly Cohort cohort;
    private readonly double[]? entry;

    /// <summary><paramref name="predicted"/> is NaN for a patient without a prediction.</summary>
    public JudgedPatients(Cohort cohort, Interval period, double[] predicted)
    {
        this.cohort = cohort;
        Period = period;
        var first = cohort.FirstAfter(period.From);
        Positions = [.. Enumerable.Range(first, cohort.Count - first).Where(i => !double.IsNaN(predicted[i]))];
        var entries = cohort.Entry is null ? [] : Pick(cohort.Entry);
        entry = entries.All(start => Times.AtMost(start, period.From)) ? null : entries;
    }

    public Interval Period { get; }

    /// <summary>The ascending positions in the cohort.</summary>
    public int[] Positions { get; }

    /// <summary>
    /// The value that a request would give at <paramref name="time"/>, which is NaN if it is unknown.
    /// </summary>
    public static double KnownValue(Variable variable, int position, double time)
    {
        var initial = variable.Recorded(position);
        return variable.History?.ValueAt(position, time, initial) ?? initial;
    }

    public double[] Pick(double[] byPosition) => Vectors.Select(byPosition, Positions);

    /// <summary>Their values at the start of the period.</summary>
    public double[] ValuesOf(Variable variable) =>
        Array.ConvertAll(Positions, position => KnownValue(variable, position, Period.From));

    /// <summary>Their outcomes for the named cause, or for any event.</summary>
    public KnownOutcomes Outcomes(string? cause) =>
        new(
            Pick(cohort.Time),
            Variable.Gather(cohort.Cause, Positions),
            cause is null ? null : cohort.CauseNumber(cause),
            Period.To,
            entry
        );
}
