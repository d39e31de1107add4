using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>
/// Who is under observation at each distinct time of an event. Each patient covers one run of those times, so a sum
/// over all risk sets takes one pass.
/// </summary>
public sealed class EventRiskSets
{
    private readonly int[] from;
    private readonly int[] to;

    /// <summary>For one cause with the others censored, or for any event if <paramref name="cause"/> is null.</summary>
    public EventRiskSets(Cohort cohort, int? cause = null)
    {
        HadEvent = cohort.Events(cause);
        Time = [.. cohort.Time.Where((_, i) => HadEvent[i]).Distinct()];
        from = new int[cohort.Count];
        to = new int[cohort.Count];
        Events = new double[Time.Length];
        var passed = 0;
        for (var i = 0; i < cohort.Count; i++)
        {
            while (passed < Time.Length && Time[passed] <= cohort.Time[i])
            {
                passed++;
            }

            to[i] = passed;
            var entered = cohort.Entry is null ? 0 : Times.CountUpTo(Time, cohort.Entry[i]);
            from[i] = Math.Min(entered, HadEvent[i] ? passed - 1 : passed);
            if (HadEvent[i])
            {
                Events[passed - 1]++;
            }
        }
    }

    public bool[] HadEvent { get; }

    public double[] Time { get; }

    /// <summary>The number of events at each time.</summary>
    public double[] Events { get; }

    public int Patients => HadEvent.Length;

    /// <summary>For each time, the sum of a value of the patients over those under observation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SumAtRisk(ReadOnlySpan<double> byPatient)
    {
        // The sum runs backwards, so that the small late risk sets are not differences of large numbers.
        var changes = new double[Time.Length + 1];
        for (var i = 0; i < to.Length; i++)
        {
            if (from[i] < to[i])
            {
                changes[to[i]] += byPatient[i];
                changes[from[i]] -= byPatient[i];
            }
        }

        for (var k = Time.Length - 1; k > 0; k--)
        {
            changes[k] += changes[k + 1];
        }

        return changes[1..];
    }

    /// <summary>
    /// For each patient, the sum of a value of the times over those at which they were under observation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SumWhileAtRisk(double[] byTime)
    {
        var cumulative = new double[Time.Length + 1];
        for (var k = 0; k < Time.Length; k++)
        {
            cumulative[k + 1] = cumulative[k] + byTime[k];
        }

        var sums = new double[Patients];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = cumulative[to[i]] - cumulative[from[i]];
        }

        return sums;
    }

    /// <summary>For each patient with an event, the value at its time; 0 for the others.</summary>
    public double[] AtEvent(double[] byTime)
    {
        var values = new double[Patients];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = HadEvent[i] ? byTime[to[i] - 1] : 0;
        }

        return values;
    }
}
