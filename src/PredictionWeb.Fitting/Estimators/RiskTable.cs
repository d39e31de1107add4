using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>
/// The life table behind the observed curves: one step for each distinct follow-up time, with the patients under
/// observation and the Kaplan-Meier estimate of having had no event. A patient is under observation on (entry, time].
/// </summary>
public sealed class RiskTable
{
    private const int FewestWellFollowed = 20;
    private const double WellFollowedShare = 0.1;

    /// <summary>The first step at which each patient is under observation; null without delayed entry.</summary>
    private readonly int[]? entrySteps;

    /// <summary>From ascending follow-up with exact ties, where cause 0 is censoring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RiskTable(double[] time, int[] cause, double[]? entry, double until = double.PositiveInfinity)
    {
        First = StartsOfTies(time, Times.CountUpTo(time, until));
        Time = new double[Steps];
        AtRisk = new int[Steps];
        Events = new int[Steps];
        for (var step = 0; step < Steps; step++)
        {
            Time[step] = time[First[step]];
            AtRisk[step] = time.Length - First[step];
            for (var i = First[step]; i < First[step + 1]; i++)
            {
                Events[step] += cause[i] > 0 ? 1 : 0;
            }
        }

        if (entry is not null)
        {
            entrySteps = EntrySteps(time, entry);
            RemoveThoseNotYetEntered(entrySteps);
        }

        Survival = KaplanMeier();
    }

    public int Steps => First.Length - 1;

    public double[] Time { get; }

    /// <summary>The position of the first patient of each step, and then that of the first beyond the table.</summary>
    public int[] First { get; }

    public int[] AtRisk { get; }

    /// <summary>The events of any cause.</summary>
    public int[] Events { get; }

    /// <summary>The Kaplan-Meier estimate after each step.</summary>
    public double[] Survival { get; }

    /// <summary>
    /// The last time with a tenth of the largest risk set, and with 20 patients unless that is over half of it.
    /// Beyond it an observed curve is unreliable (Pocock et al., Lancet 2002;359:1686).
    /// </summary>
    public double WellFollowedUntil
    {
        get
        {
            var largest = AtRisk.Max();
            var wanted = Math.Min(Math.Max(WellFollowedShare * largest, FewestWellFollowed), largest / 2.0);
            return Time[Array.FindLastIndex(AtRisk, count => count >= wanted)];
        }
    }

    public static RiskTable Of(Cohort cohort) => new(cohort.Time, cohort.Cause, cohort.Entry);

    public int EntryStep(int position) => entrySteps?[position] ?? 0;

    /// <summary>The patients who enter after the first step, by their <see cref="EntryStep"/>.</summary>
    public ILookup<int, int> LateEntrants() =>
        Enumerable.Range(0, entrySteps?.Length ?? 0).Where(i => EntryStep(i) > 0).ToLookup(EntryStep);

    public double SurvivalBefore(int step) => step == 0 ? 1 : Survival[step - 1];

    /// <summary>The patients whose follow-up ends at a step, by an event or by censoring.</summary>
    public int Leaving(int step) => First[step + 1] - First[step];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] StartsOfTies(double[] time, int end)
    {
        var starts = new List<int>();
        for (var i = 0; i < end; i++)
        {
            if (i == 0 || time[i] != time[i - 1])
            {
                starts.Add(i);
            }
        }

        return [.. starts, end];
    }

    /// <summary>A patient is under observation at their own exit, even if their entry is tied with it.</summary>
    private int[] EntrySteps(double[] time, double[] entry)
    {
        var steps = new int[entry.Length];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = entry[i] > 0 ? Math.Min(Times.CountUpTo(Time, entry[i]), Times.CountBefore(Time, time[i])) : 0;
        }

        return steps;
    }

    private void RemoveThoseNotYetEntered(int[] steps)
    {
        var entering = new int[Steps + 1];
        foreach (var step in steps)
        {
            entering[step]++;
        }

        var waiting = steps.Length;
        for (var step = 0; step < Steps; step++)
        {
            waiting -= entering[step];
            AtRisk[step] -= waiting;
        }
    }

    private double[] KaplanMeier()
    {
        var curve = new double[Steps];
        var survival = 1.0;
        for (var step = 0; step < Steps; step++)
        {
            survival *= (double)(AtRisk[step] - Events[step]) / AtRisk[step];
            curve[step] = survival;
        }

        return curve;
    }
}
