using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// The changes of one covariate after time 0, for each patient. Those of patient i stand from <c>first[i]</c> to before
/// <c>first[i + 1]</c>, in ascending order of time. A value holds from its time on, that time included.
/// </summary>
public sealed class History(int[] first, double[] times, double[] values)
{
    /// <summary>The new values of all patients. None of them is a gap.</summary>
    public ReadOnlySpan<double> AllValues => values;

    public ReadOnlySpan<double> TimesOf(int patient) => times.AsSpan(first[patient]..first[patient + 1]);

    public ReadOnlySpan<double> ValuesOf(int patient) => values.AsSpan(first[patient]..first[patient + 1]);

    /// <summary>The last value known at or before <paramref name="time"/>; <paramref name="initial"/> if none has changed.</summary>
    public double ValueAt(int patient, double time, double initial)
    {
        var changes = Times.CountUpTo(TimesOf(patient), time);
        return changes == 0 ? initial : ValuesOf(patient)[changes - 1];
    }

    /// <summary>Folds a patient's changes into a hash, by which tied patients are ordered.</summary>
    public ulong MixInto(ulong key, int patient)
    {
        for (var change = first[patient]; change < first[patient + 1]; change++)
        {
            // Times are rounded, so that their unit in the file does not change the order.
            key = SeededRandom.Mix(key ^ BitConverter.SingleToUInt32Bits((float)times[change]));
            key = SeededRandom.Mix(key ^ BitConverter.DoubleToUInt64Bits(values[change]));
        }

        return key;
    }

    public History Select(int[] patients)
    {
        var newFirst = new int[patients.Length + 1];
        for (var i = 0; i < patients.Length; i++)
        {
            newFirst[i + 1] = newFirst[i] + TimesOf(patients[i]).Length;
        }

        var newTimes = new double[newFirst[^1]];
        var newValues = new double[newFirst[^1]];
        for (var i = 0; i < patients.Length; i++)
        {
            TimesOf(patients[i]).CopyTo(newTimes.AsSpan(newFirst[i]));
            ValuesOf(patients[i]).CopyTo(newValues.AsSpan(newFirst[i]));
        }

        return new(newFirst, newTimes, newValues);
    }
}
