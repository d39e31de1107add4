using System.Runtime.InteropServices;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// The rows of each patient, in the order of the file or of their visits. The first row stands for the patient.
/// </summary>
internal sealed class PatientRows
{
    private const int Nobody = -1;

    /// <summary>
    /// The rows of patient i stand in <see cref="rows"/> from <c>first[i]</c> to before <c>first[i + 1]</c>.
    /// </summary>
    private readonly int[] first;
    private readonly int[] rows;

    private PatientRows(int[] first, int[] rows)
    {
        this.first = first;
        this.rows = rows;
    }

    public int Count => first.Length - 1;

    public bool HaveOneRowEach => rows.Length == Count;

    public ReadOnlySpan<int> this[int patient] => rows.AsSpan(first[patient]..first[patient + 1]);

    public static PatientRows OneEach(int rowCount) =>
        new([.. Enumerable.Range(0, rowCount + 1)], [.. Enumerable.Range(0, rowCount)]);

    /// <summary>Groups the rows that have an identifier and are not left out.</summary>
    public static PatientRows Group(Column identifier, RowAccount account)
    {
        var (numberOfCode, numbers) = Numbered(identifier);
        int NumberOf(int row) => account.IsLeftOut(row) ? Nobody : numberOfCode[identifier.Codes[row]];

        var sizes = new int[numbers];
        for (var row = 0; row < identifier.Codes.Length; row++)
        {
            if (NumberOf(row) != Nobody)
            {
                sizes[NumberOf(row)]++;
            }
        }

        List<int> first = [0];
        var next = new int[numbers];
        for (var number = 0; number < numbers; number++)
        {
            next[number] = first[^1];
            if (sizes[number] > 0)
            {
                first.Add(first[^1] + sizes[number]);
            }
        }

        var rows = new int[first[^1]];
        for (var row = 0; row < identifier.Codes.Length; row++)
        {
            if (NumberOf(row) != Nobody)
            {
                rows[next[NumberOf(row)]++] = row;
            }
        }

        return new([.. first], rows);
    }

    /// <summary>
    /// Each patient's rows in order of time. Those without a time come last, and ties keep their order.
    /// </summary>
    public PatientRows OrderedBy(double[] time)
    {
        double KeyOf(int row) => double.IsNaN(time[row]) ? double.PositiveInfinity : time[row];
        Comparison<int> byTime = (one, other) => (KeyOf(one), one).CompareTo((KeyOf(other), other));

        int[] ordered = [.. rows];
        for (var patient = 0; patient < Count; patient++)
        {
            ordered.AsSpan(first[patient]..first[patient + 1]).Sort(byTime);
        }

        return new(first, ordered);
    }

    /// <summary>The row that stands for each patient, in ascending order.</summary>
    public int[] FirstRows()
    {
        var firstRows = Variable.Gather(rows, first[..^1]);
        Array.Sort(firstRows);
        return firstRows;
    }

    public void LeaveOut(int patient, RowAccount account, string reason, string column)
    {
        foreach (var row in this[patient])
        {
            account.LeaveOut(row, reason, column);
        }
    }

    /// <summary>Identifiers are compared as text, whatever the case: "3.1" and "3.10" are two patients.</summary>
    private static (int[] NumberOfCode, int Count) Numbered(Column identifier)
    {
        var numbers = new Dictionary<string, int>(identifier.Values.Count, StringComparer.OrdinalIgnoreCase);
        var numberOfCode = new int[identifier.Values.Count];
        foreach (var (code, text) in identifier.Values.Index())
        {
            if (MissingValues.IsMissing(text))
            {
                numberOfCode[code] = Nobody;
                continue;
            }

            ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, text, out var isKnown);
            number = isKnown ? number : numbers.Count - 1;
            numberOfCode[code] = number;
        }

        return (numberOfCode, numbers.Count);
    }
}
