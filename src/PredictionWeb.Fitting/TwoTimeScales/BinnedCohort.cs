using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// Each patient's age bin and last time bin. Tables are <c>[age bin][time bin]</c>, with one more row for an open age
/// group. Follow-up past the time axis is censored there. With delayed entry, the time before entry is subtracted.
/// </summary>
public sealed class BinnedCohort
{
    private readonly int[] ageBin;
    private readonly int[] lastBin;
    private readonly double[] yearsInLastBin;
    private readonly int[] causes;

    /// <summary>The bin in which each patient entered, and how far into it; null if all were followed from 0.</summary>
    private readonly (int Bin, double Years)[]? entries;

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
                ageBin[i] = isInOpenGroup ? openRow : axes.AgeBinOf(age.Values[i]);
                lastBin[i] = bin;
                yearsInLastBin[i] = Math.Min(cohort.Time[i] - axes.Time.Edge(bin), axes.Time.Step);
            }
        }

        entries = cohort.Entry is null ? null : Entries(cohort.Entry);
    }

    public SurfaceAxes Axes { get; }

    public int Count => ageBin.Length;

    public int AgeBin(int patient) => ageBin[patient];

    public int LastBin(int patient) => lastBin[patient];

    public double[][] EmptyTable() => Matrix.Zero(Axes.Age.Bins + 1, Axes.Time.Bins);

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

        foreach (var (i, entry) in (entries ?? []).Index())
        {
            exposure[ageBin[i]][entry.Bin] -= weights[i] * entry.Years;
            leaving[ageBin[i]][entry.Bin] -= weights[i];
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
            var cumulative = beforeBin[age][time] + hazard[age][time] * yearsInLastBin[i];
            if (entries is not null)
            {
                var entry = entries[i];
                cumulative -= beforeBin[age][entry.Bin] + hazard[age][entry.Bin] * entry.Years;
            }

            values[i] *= cumulative;
        }
    }

    /// <summary>
    /// Multiplies a value for each bin, up to the patient's last, by a weight and the years at risk there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByYears(int patient, double weight, Span<double> values)
    {
        var entry = entries?[patient] ?? default;
        var step = Axes.Time.Step;
        values[..entry.Bin].Clear();
        var yearsBeforeEntry = entry.Years;
        for (var bin = entry.Bin; bin < values.Length; bin++)
        {
            var yearsToExit = bin == values.Length - 1 ? yearsInLastBin[patient] : step;
            values[bin] *= weight * (yearsToExit - yearsBeforeEntry);
            yearsBeforeEntry = 0;
        }
    }

    /// <summary>The saturated model in which each covariate pattern has separate cells.</summary>
    public SaturatedModel ByPattern(int cause, Variable[] variables)
    {
        var patterns = Array.ConvertAll(ageBin, bin => (ulong)bin << 32);
        foreach (var variable in variables)
        {
            variable.MixInto(patterns);
        }

        var enteringInBin = Enumerable.Range(0, entries?.Length ?? 0).ToLookup(patient => entries![patient].Bin);
        var changesInBin = new Dictionary<ulong, (int NetLeaving, int Events, double Years)>();
        var patientsAtBinEnd = new Dictionary<ulong, int>();
        var patternsAtBinEnd = 0;
        var cells = 0;
        var saturated = 0.0;
        var i = Count - 1;
        for (var bin = Axes.Time.Bins - 1; bin >= 0; bin--)
        {
            changesInBin.Clear();
            for (; i >= 0 && lastBin[i] == bin; i--)
            {
                ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(changesInBin, patterns[i], out _);
                cell.NetLeaving++;
                cell.Events += causes[i] == cause ? 1 : 0;
                cell.Years += yearsInLastBin[i];
            }

            foreach (var patient in enteringInBin[bin])
            {
                ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(changesInBin, patterns[patient], out _);
                cell.NetLeaving--;
                cell.Years -= entries![patient].Years;
            }

            cells += patternsAtBinEnd;
            foreach (var (pattern, cell) in changesInBin)
            {
                ref var staying = ref CollectionsMarshal.GetValueRefOrAddDefault(patientsAtBinEnd, pattern, out _);
                saturated += SaturatedModel.OfCell(cell.Events, cell.Years + staying * Axes.Time.Step);
                cells += staying == 0 && cell.Years > 0 ? 1 : 0;
                patternsAtBinEnd += Math.Sign(staying + cell.NetLeaving) - Math.Sign(staying);
                staying += cell.NetLeaving;
            }
        }

        return new(cells, saturated);
    }

    /// <summary>A patient who enters after the end of the axis is left with no time at risk.</summary>
    private (int Bin, double Years)[] Entries(double[] times)
    {
        var binned = new (int Bin, double Years)[Count];
        for (var i = 0; i < binned.Length; i++)
        {
            var bin = Axes.Time.BinFrom(times[i]);
            if (bin > lastBin[i])
            {
                yearsInLastBin[i] = 0;
                binned[i] = (lastBin[i], 0);
            }
            else
            {
                binned[i] = (bin, Math.Max(times[i] - Axes.Time.Edge(bin), 0));
            }
        }

        return binned;
    }
}
