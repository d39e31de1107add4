using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>One covariate's value for each patient: a number, or the index of a level.</summary>
public sealed class Variable(Covariate covariate, double[] values, bool[]? open = null)
{
    /// <summary>Makes the hash of "90+" differ from that of 90.</summary>
    private const uint OpenGroupSalt = 64;

    private StandardColumn[]? columns;

    /// <summary>The design columns that were imputed for each gap; null before imputation, and without gaps.</summary>
    private double[]?[]? imputedDesigns;

    public Covariate Covariate => covariate;

    /// <summary>The values at time 0. A gap is NaN, until imputation gives it a number or the likeliest level.</summary>
    public double[] Values => values;

    /// <summary>Whose value was not recorded; null when everybody's was.</summary>
    public bool[]? Gaps { get; private init; } =
        values.Contains(double.NaN) ? Array.ConvertAll(values, double.IsNaN) : null;

    public int GapCount => Gaps?.AsSpan().Count(true) ?? 0;

    public bool AwaitsImputation => Gaps is not null && imputedDesigns is null;

    /// <summary>The later values of an onset or an updated covariate; null for one that is fixed.</summary>
    public History? History { get; init; }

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
            var imputed = imputedDesigns?[i];
            if (isIndicatorCoded && imputed is null)
            {
                if (values[i] > 0)
                {
                    raw[(int)values[i] - 1][i] = 1;
                }

                continue;
            }

            if (imputed is null)
            {
                covariate.Encode(values[i], row);
            }

            for (var column = 0; column < raw.Length; column++)
            {
                raw[column][i] = (imputed ?? row)[column];
            }
        }

        return raw;
    }

    /// <summary>
    /// The patients recorded in each level or band, counting only those marked in <paramref name="among"/> if it is given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] GroupCounts(bool[]? among = null)
    {
        var counts = new int[covariate.Width + 1];
        var gaps = Gaps;
        for (var i = 0; i < values.Length; i++)
        {
            if (gaps is null || !gaps[i])
            {
                // Adding the mark is faster than a branch on it, which the processor cannot predict.
                counts[covariate.GroupOf(values[i])] += among is null ? 1 : Unsafe.BitCast<bool, byte>(among[i]);
            }
        }

        return counts;
    }

    /// <summary>A patient's value at time 0 as the file has it, which is NaN for a gap.</summary>
    public double Recorded(int position) => Gaps?[position] == true ? double.NaN : values[position];

    /// <summary>The values at time 0 without the gaps.</summary>
    public double[] Known() => Gaps is null ? values : [.. values.Where((_, i) => !Gaps[i])];

    public Variable Select(int[] positions)
    {
        var gaps = Marked(Gaps, positions);
        return new(covariate, Gather(values, positions), Marked(open, positions))
        {
            Gaps = gaps,
            History = History?.Select(positions),
            imputedDesigns = gaps is null || imputedDesigns is null ? null : Gather(imputedDesigns, positions),
        };
    }

    /// <summary>The same recorded values under another coding. If that changes the design, gaps are open again.</summary>
    public Variable Coded(Covariate coding)
    {
        var keepsDesign = WithoutSummaries(coding) == WithoutSummaries(covariate);
        return keepsDesign
            ? new(coding, values, open)
            {
                Gaps = Gaps,
                History = History,
                columns = columns,
                imputedDesigns = imputedDesigns,
            }
            : new(coding, RecordedValues(), open) { History = History };
    }

    /// <summary>With a stand-in value and its design columns for each gap.</summary>
    public Variable Imputed(double[] completed, double[]?[] designs) =>
        new(covariate, completed, open)
        {
            Gaps = Gaps,
            History = History,
            imputedDesigns = designs,
        };

    /// <summary>The values that were known at <paramref name="time"/>, as a fixed covariate whose gaps are open.</summary>
    public Variable KnownAt(double time)
    {
        var known = RecordedValues();
        return History is null
            ? new(covariate, known, open)
            : new(covariate, [.. known.Select((initial, i) => History.ValueAt(i, time, initial))]);
    }

    /// <summary>Folds each patient's value into a hash, by which tied patients are ordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixInto(ulong[] keys)
    {
        for (var i = 0; i < keys.Length; i++)
        {
            var salt = open?[i] == true ? OpenGroupSalt : 0;
            var mixed = SeededRandom.Mix(keys[i] + salt);
            keys[i] = SeededRandom.Mix(mixed ^ BitConverter.DoubleToUInt64Bits(values[i]));
            if (History is not null)
            {
                keys[i] = History.MixInto(keys[i], i);
            }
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

    private double[] RecordedValues() => imputedDesigns is null ? values : [.. values.Select((_, i) => Recorded(i))];

    /// <summary>The marks at the given positions; null if none of them is set.</summary>
    private static bool[]? Marked(bool[]? marks, int[] positions)
    {
        var kept = marks is null ? null : Gather(marks, positions);
        return kept is not null && kept.Contains(true) ? kept : null;
    }

    private static Covariate WithoutSummaries(Covariate coding) =>
        coding with
        {
            Average = null,
            Observed = null,
            OpenFrom = null,
        };
}
