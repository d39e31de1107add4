using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// Each patient's age bin and last time bin. Tables are <c>[age bin][time bin]</c>, with one more row for an open age
/// group. Follow-up past the time axis is censored there.
/// </summary>
public sealed class BinnedCohort
{
    private readonly int[] row;
    private readonly int[] last;
    private readonly double[] inLast;
    private readonly int[] cause;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinnedCohort(Cohort cohort, Variable age, SurfaceAxes axes)
    {
        (Axes, row, last, inLast, cause) = (
            axes,
            new int[cohort.Count],
            new int[cohort.Count],
            new double[cohort.Count],
            [.. cohort.Cause]
        );
        cause.AsSpan(cohort.FirstAfter(axes.Time.To)).Clear();
        for (int bin = 0, i = 0; bin < axes.Time.Bins; bin++)
        {
            for (
                var end = bin == axes.Time.Bins - 1 ? cohort.Count : cohort.FirstAfter(axes.Time.Edge(bin + 1));
                i < end;
                i++
            )
            {
                row[i] = age.Open?[i] == true ? axes.Age.Bins : axes.Age.BinFrom(age.Values[i] + axes.AgeShift);
                (last[i], inLast[i]) = (bin, Math.Min(cohort.Time[i] - axes.Time.Edge(bin), axes.Time.Step));
            }
        }
    }

    public SurfaceAxes Axes { get; }

    public int Count => row.Length;

    public bool[] Had(int k) => Array.ConvertAll(cause, own => own == k);

    /// <summary>The years at risk in each bin, each patient counting <paramref name="weights"/> times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Exposure(double[] weights)
    {
        var (exposure, leaving) = (Table(), Table());
        for (var i = 0; i < weights.Length; i++)
        {
            exposure[row[i]][last[i]] += weights[i] * inLast[i];
            leaving[row[i]][last[i]] += weights[i];
        }

        for (var age = 0; age < exposure.Length; age++)
        {
            var later = 0.0;
            for (var time = exposure[age].Length - 1; time >= 0; later += leaving[age][time--])
            {
                exposure[age][time] += later * Axes.Time.Step;
            }
        }

        return exposure;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Events(int k, double[] weights)
    {
        var events = Table();
        for (var i = 0; i < weights.Length; i++)
        {
            events[row[i]][last[i]] += cause[i] == k ? weights[i] : 0;
        }

        return events;
    }

    /// <summary>Multiplies each patient's value by the hazard table summed over that patient's time at risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByCumulative(double[][] hazard, double[] values)
    {
        var before = Table();
        for (var age = 0; age < before.Length; age++)
        {
            for (var time = 1; time < before[age].Length; time++)
            {
                before[age][time] = before[age][time - 1] + hazard[age][time - 1] * Axes.Time.Step;
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            values[i] *= before[row[i]][last[i]] + hazard[row[i]][last[i]] * inLast[i];
        }
    }

    /// <summary>The cells with exposure, and Σ y log(y / exposure) - y over them, when each covariate pattern has cells of its own.</summary>
    public (int Cells, double Saturated) ByPattern(int k, Variable[] variables)
    {
        var keys = Array.ConvertAll(row, own => (ulong)own << 32);
        Array.ForEach(variables, variable => variable.MixInto(keys));
        var (later, ending) = (
            new Dictionary<ulong, int>(),
            new Dictionary<ulong, (int Patients, int Events, double Years)>()
        );
        var (cells, saturated) = (0, 0.0);
        for (int bin = Axes.Time.Bins - 1, i = Count - 1; bin >= 0; bin--, ending.Clear())
        {
            for (; i >= 0 && last[i] == bin; i--)
            {
                ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(ending, keys[i], out _);
                cell = (cell.Patients + 1, cell.Events + (cause[i] == k ? 1 : 0), cell.Years + inLast[i]);
            }

            foreach (var (key, (patients, events, years)) in ending)
            {
                ref var others = ref CollectionsMarshal.GetValueRefOrAddDefault(later, key, out _);
                saturated += PenalisedSurface.Saturated(events, years + others * Axes.Time.Step);
                others += patients;
            }

            cells += later.Count;
        }

        return (cells, saturated);
    }

    private double[][] Table() => Matrix.Zero(Axes.Age.Bins + 1, Axes.Time.Bins);
}
