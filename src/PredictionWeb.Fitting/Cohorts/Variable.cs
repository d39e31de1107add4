using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>One covariate's value for each patient: a number, or the index of a level.</summary>
public sealed class Variable(Covariate covariate, double[] values, bool[]? open = null)
{
    /// <summary>Makes the hash of "90+" differ from that of 90.</summary>
    private const uint OpenGroupSalt = 64;

    private StandardColumn[]? columns;

    public Covariate Covariate => covariate;

    public double[] Values => values;

    /// <summary>Which values stand for an open group such as "90+"; null when none does.</summary>
    public bool[]? Open => open;

    /// <summary>The design columns, centred and scaled. They are built once and shared by all models.</summary>
    public StandardColumn[] Columns => columns ??= [.. RawColumns().Select(StandardColumn.InPlace)];

    /// <summary>New arrays with the design columns on the user's scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] RawColumns()
    {
        var raw = Matrix.Zero(covariate.Width, values.Length);
        var row = new double[raw.Length];
        var isIndicatorCoded = covariate.Levels is not null && covariate.Factor is null;
        for (var i = 0; i < values.Length; i++)
        {
            if (isIndicatorCoded)
            {
                if (values[i] > 0)
                {
                    raw[(int)values[i] - 1][i] = 1;
                }

                continue;
            }

            covariate.Encode(values[i], row);
            for (var column = 0; column < raw.Length; column++)
            {
                raw[column][i] = row[column];
            }
        }

        return raw;
    }

    /// <summary>
    /// The patients in each level or band, counting only those marked in <paramref name="among"/> if it is given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] GroupCounts(bool[]? among = null)
    {
        var counts = new int[covariate.Width + 1];
        for (var i = 0; i < values.Length; i++)
        {
            counts[covariate.GroupOf(values[i])] += among?[i] == false ? 0 : 1;
        }

        return counts;
    }

    public Variable Select(int[] positions)
    {
        var keptOpen = open is null ? null : Gather(open, positions);
        var hasOpenGroup = keptOpen is not null && keptOpen.Contains(true);
        return new(covariate, Gather(values, positions), hasOpenGroup ? keptOpen : null);
    }

    /// <summary>
    /// The same values under a coding that gives the same design columns or, for a number, any coding.
    /// </summary>
    public Variable Coded(Covariate coding) =>
        new(coding, values, open)
        {
            columns = WithoutSummaries(coding) == WithoutSummaries(covariate) ? columns : null,
        };

    /// <summary>Folds each patient's value into a hash, by which tied patients are ordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixInto(ulong[] keys)
    {
        for (var i = 0; i < keys.Length; i++)
        {
            var salt = open?[i] == true ? OpenGroupSalt : 0;
            var mixed = SeededRandom.Mix(keys[i] + salt);
            keys[i] = SeededRandom.Mix(mixed ^ BitConverter.DoubleToUInt64Bits(values[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Gather<T>(T[] source, int[] positions)
    {
        var result = new T[positions.Length];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = source[positions[i]];
        }

        return result;
    }

    private static Covariate WithoutSummaries(Covariate coding) =>
        coding with
        {
            Average = null,
            Observed = null,
            OpenFrom = null,
        };
}
