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
    private readonly int[] ageBin;
    private readonly int[] lastBin;
    private readonly double[] yearsInLastBin;
    private readonly int[] causes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinnedCohort(Cohort cohort, Variable age, SurfaceAxes axes)
    {
        Axes = axes;
        ageBin = new int[cohort.Count];
        lastBin = new int[cohort.Count];
        yearsInLastBin = new double[cohort.Count];
        causes = [.. cohort.Cause];
        causes.AsSpan(cohort.FirstAfter(axes.Time.To)).Clear();

        var openRow = axes.Age.Bins;
        var i = 0;
        for (var bin = 0; bin < axes.Time.Bins; bin++)
        {
            var isFinalBin = bin == axes.Time.Bins - 1;
            var end = isFinalBin ? cohort.Count : cohort.FirstAfter(axes.Time.Edge(bin + 1));
            for (; i < end; i++)
            {
                var isInOpenGroup = age.Open?[i] == true;
                ageBin[i] = isInOpenGroup ? openRow : axes.Age.BinFrom(age.Values[i] + axes.AgeShift);
                lastBin[i] = bin;
                yearsInLastBin[i] = Math.Min(cohort.Time[i] - axes.Time.Edge(bin), axes.Time.Step);
            }
        }
    }

    public SurfaceAxes Axes { get; }

    public int Count => ageBin.Length;

    /// <summary>Who had an event of this cause within the time axis.</summary>
    public bool[] Had(int cause) => Array.ConvertAll(causes, observed => observed == cause);

    /// <summary>The years at risk in each bin, each patient counting <paramref name="weights"/> times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Exposure(double[] weights)
    {
        var exposure = EmptyTable();
        var leaving = EmptyTable();
        for (var i = 0; i < weights.Length; i++)
        {
            exposure[ageBin[i]][lastBin[i]] += weights[i] * yearsInLastBin[i];
            leaving[ageBin[i]][lastBin[i]] += weights[i];
        }

        for (var age = 0; age < exposure.Length; age++)
        {
            var leavingLater = 0.0;
            for (var time = exposure[age].Length - 1; time >= 0; time--)
            {
                exposure[age][time] += leavingLater * Axes.Time.Step;
                leavingLater += leaving[age][time];
            }
        }

        return exposure;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Events(int cause, double[] weights)
    {
        var events = EmptyTable();
        for (var i = 0; i < weights.Length; i++)
        {
            events[ageBin[i]][lastBin[i]] += causes[i] == cause ? weights[i] : 0;
        }

        return events;
    }

    /// <summary>Multiplies each patient's value by the hazard table summed over that patient's time at risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByCumulative(double[][] hazard, double[] values)
    {
        var beforeBin = EmptyTable();
        for (var age = 0; age < beforeBin.Length; age++)
        {
            for (var time = 1; time < beforeBin[age].Length; time++)
            {
                beforeBin[age][time] = beforeBin[age][time - 1] + hazard[age][time - 1] * Axes.Time.Step;
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            var age = ageBin[i];
            var time = lastBin[i];
            values[i] *= beforeBin[age][time] + hazard[age][time] * yearsInLastBin[i];
        }
    }

    /// <summary>
    /// The cells with exposure, and Σ y log(y / exposure) - y over them, when each covariate pattern has separate
    /// cells.
    /// </summary>
    public (int Cells, double Saturated) ByPattern(int cause, Variable[] variables)
    {
        var patterns = Array.ConvertAll(ageBin, bin => (ulong)bin << 32);
        foreach (var variable in variables)
        {
            variable.MixInto(patterns);
        }

        var patientsLeavingLater = new Dictionary<ulong, int>();
        var leavingInBin = new Dictionary<ulong, (int Patients, int Events, double Years)>();
        var cells = 0;
        var saturated = 0.0;
        var i = Count - 1;
        for (var bin = Axes.Time.Bins - 1; bin >= 0; bin--)
        {
            leavingInBin.Clear();
            for (; i >= 0 && lastBin[i] == bin; i--)
            {
                ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(leavingInBin, patterns[i], out _);
                cell.Patients++;
                cell.Events += causes[i] == cause ? 1 : 0;
                cell.Years += yearsInLastBin[i];
            }

            foreach (var (pattern, cell) in leavingInBin)
            {
                ref var later = ref CollectionsMarshal.GetValueRefOrAddDefault(patientsLeavingLater, pattern, out _);
                saturated += PenalisedSurface.Saturated(cell.Events, cell.Years + later * Axes.Time.Step);
                later += cell.Patients;
            }

            cells += patientsLeavingLater.Count;
        }

        return (cells, saturated);
    }

    private double[][] EmptyTable() => Matrix.Zero(Axes.Age.Bins + 1, Axes.Time.Bins);
}
