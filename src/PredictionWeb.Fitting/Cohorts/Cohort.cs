using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Patients with follow-up for one outcome, in ascending order of time. Near-ties are made exact, and the order among
/// ties depends on the patients' values alone, so the order of the file's rows changes no result.
/// </summary>
public sealed class Cohort
{
    private const int FewAtRisk = 10;

    private Cohort(
        double[] time,
        double[]? entry,
        int[] cause,
        int[] row,
        Outcome outcome,
        IReadOnlyList<Variable> variables
    )
    {
        Time = time;
        Entry = entry;
        Cause = cause;
        Row = row;
        Outcome = outcome;
        Variables = variables;
        Covariates = [.. variables.Select(variable => variable.Covariate)];
    }

    /// <summary>Follow-up in years, above 0.</summary>
    public double[] Time { get; }

    /// <summary>
    /// When each patient came under observation, from 0 to below their <see cref="Time"/>. Null when everybody was
    /// followed from time 0.
    /// </summary>
    public double[]? Entry { get; }

    /// <summary>0 for censored; otherwise 1 plus the index among the outcome's causes.</summary>
    public int[] Cause { get; }

    /// <summary>Each patient's index in the arrays that the cohort was made from.</summary>
    public int[] Row { get; }

    public Outcome Outcome { get; }

    public IReadOnlyList<Variable> Variables { get; }

    public Covariate[] Covariates { get; }

    public int Count => Time.Length;

    public double LongestFollowUp => Time[^1];

    /// <summary>
    /// The last event, or the last time with ten patients at risk if that is later. Beyond it a curve rests on very few
    /// patients.
    /// </summary>
    public double SupportedFollowUp
    {
        get
        {
            var lastWithEnoughAtRisk = Math.Max(Count - FewAtRisk, 0);
            var lastEvent = Array.FindLastIndex(Cause, cause => cause > 0);
            return Time[Math.Max(lastWithEnoughAtRisk, lastEvent)];
        }
    }

    public Variable this[string name] => Variables.First(variable => variable.Covariate.Name == name);

    /// <summary>Takes the given rows of parallel arrays, or all of them, in any order.</summary>
    public static Cohort Create(
        double[] time,
        int[] cause,
        Outcome outcome,
        IReadOnlyList<Variable> variables,
        int[]? rows = null,
        double[]? entry = null
    )
    {
        var order = rows is null ? [.. Enumerable.Range(0, time.Length)] : (int[])rows.Clone();
        var sorted = Variable.Gather(time, order);
        Array.Sort(sorted, order);
        var keys = Variable.Gather(TieBreakingKeys(cause, entry, variables), order);
        OrderTies(sorted, keys, order);

        Variable[] ordered = [.. variables.Select(variable => variable.Select(order))];
        return new(sorted, DelayedEntry(entry, order), Variable.Gather(cause, order), order, outcome, ordered);
    }

    /// <summary>The patients at the given ascending positions, with the same coding.</summary>
    public Cohort Select(int[] positions) =>
        new(
            Array.ConvertAll(positions, i => Time[i]),
            DelayedEntry(Entry, positions),
            Array.ConvertAll(positions, i => Cause[i]),
            Array.ConvertAll(positions, i => Row[i]),
            Outcome,
            [.. Variables.Select(variable => variable.Select(positions))]
        );

    /// <summary>
    /// The same patients with their covariates coded as given, in the order of <see cref="Variables"/>. Gaps are
    /// imputed as the coding lays down.
    /// </summary>
    public Cohort Coded(IEnumerable<Covariate> coding) =>
        With([.. Variables.Zip(coding, (variable, covariate) => variable.Coded(covariate))]);

    /// <summary>The same patients, with the values that were known at <paramref name="time"/> as fixed covariates.</summary>
    public Cohort KnownAt(double time) =>
        Variables.Any(variable => variable.History is not null)
            ? With([.. Variables.Select(variable => variable.KnownAt(time))])
            : this;

    public int CauseNumber(string name) => Outcome.IndexOf(name) + 1;

    /// <summary>Who had the given cause, or any event if it is null.</summary>
    public bool[] Events(int? cause = null) =>
        Array.ConvertAll(Cause, observed => cause is null ? observed > 0 : observed == cause);

    /// <summary>The position of the first patient whose follow-up is at least <paramref name="time"/>.</summary>
    public int FirstFrom(double time) => Times.CountBefore(Time, time);

    /// <summary>The position of the first patient whose follow-up is beyond <paramref name="time"/>.</summary>
    public int FirstAfter(double time) => Times.CountUpTo(Time, time);

    /// <summary>The patient as a request would give them, with their gaps as unknown values.</summary>
    public Patient PatientAt(int position) => new(Covariates, RecordedAt(position));

    public double[] RecordedAt(int position) => [.. Variables.Select(variable => variable.Recorded(position))];

    private Cohort With(Variable[] variables) => new(Time, Entry, Cause, Row, Outcome, Imputer.Fill(variables));

    private static double[]? DelayedEntry(double[]? entry, int[] positions)
    {
        var kept = entry is null ? null : Variable.Gather(entry, positions);
        return kept is not null && kept.AsSpan().ContainsAnyExcept(0) ? kept : null;
    }

    /// <summary>A hash of each row's cause, entry and covariates.</summary>
    private static ulong[] TieBreakingKeys(int[] cause, double[]? entry, IReadOnlyList<Variable> variables)
    {
        var keys = Array.ConvertAll(cause, number => (ulong)number);
        for (var row = 0; entry is not null && row < keys.Length; row++)
        {
            // Entry is rounded, so that its unit in the file does not change the order.
            keys[row] += SeededRandom.Mix(BitConverter.SingleToUInt32Bits((float)entry[row]));
        }

        foreach (var variable in variables)
        {
            variable.MixInto(keys);
        }

        return keys;
    }

    /// <summary>Gives each run of nearly equal times its first time, and sorts its rows by their keys.</summary>
    private static void OrderTies(double[] sortedTimes, ulong[] keys, int[] rows)
    {
        var first = 0;
        while (first < sortedTimes.Length)
        {
            var end = first + 1;
            while (end < sortedTimes.Length && Times.Tied(sortedTimes[first], sortedTimes[end]))
            {
                sortedTimes[end] = sortedTimes[first];
                end++;
            }

            Array.Sort(keys, rows, first, end - first);
            first = end;
        }
    }
}
