using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// What is known of each patient at one horizon, weighted to compensate for those censored earlier. A case had the
/// event by then and weighs 1/G(U-), as does a patient with a competing event; a patient followed beyond it weighs
/// 1/G(t). The weights sum to n.
/// </summary>
public sealed class KnownOutcomes
{
    private const int Censored = 0;

    private readonly int[] cause;
    private readonly int? interest;

    /// <summary>
    /// The runs of tied times up to the horizon, with how many in each were censored and how many went on.
    /// </summary>
    private readonly List<(int First, int End, int Censored, int Staying)> ties = [];

    /// <summary>
    /// From ascending follow-up with exact ties. With no cause of <paramref name="interest"/>, every event makes a
    /// case.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public KnownOutcomes(double[] time, int[] cause, int? interest, double horizon)
    {
        this.cause = cause;
        this.interest = interest;
        Time = time;
        Horizon = horizon;
        Weight = new double[Count];
        Case = new double[Count];
        Ended = Times.CountUpTo(time, horizon);
        var uncensored = 1.0;
        var first = 0;
        while (first < Ended)
        {
            var end = first;
            var censored = 0;
            for (; end < Count && time[end] == time[first]; end++)
            {
                var isCensored = cause[end] == Censored;
                var isCase = !isCensored && (interest is null || interest == cause[end]);
                censored += isCensored ? 1 : 0;
                Weight[end] = isCensored ? 0 : 1 / uncensored;
                Case[end] = isCase ? 1 : 0;
            }

            // Where a study closes exactly at the horizon, G(t) is 0, yet those censored then are known
            // to be free of events.
            var staying = Count - end;
            var closesAtHorizon = end == Count && Times.Tied(time[first], horizon);
            if (closesAtHorizon)
            {
                Weight.AsSpan(first..end).Fill(1 / uncensored);
                staying += censored;
                censored = 0;
            }

            if (censored > 0)
            {
                uncensored *= (double)staying / (staying + censored);
            }

            ties.Add((first, end, censored, staying));
            UncensoredAfter.Add(uncensored);
            first = end;
        }

        Weight.AsSpan(Ended).Fill(1 / uncensored);
        IsFollowed = uncensored > 0;
        Cases = Case.AsSpan().Count(1.0);
        Known = Count - Weight.AsSpan().Count(0.0);
    }

    public double[] Time { get; }

    public double Horizon { get; }

    public int Count => Time.Length;

    public double[] Weight { get; }

    /// <summary>1 for a case, otherwise 0.</summary>
    public double[] Case { get; }

    public int Cases { get; }

    /// <summary>How many patients' state at the horizon is known.</summary>
    public int Known { get; }

    public int Controls => Known - Cases;

    /// <summary>
    /// False when the last patient was censored before the horizon, so that nothing can be estimated there.
    /// </summary>
    public bool IsFollowed { get; }

    /// <summary>The position of the first patient followed beyond the horizon.</summary>
    public int Ended { get; }

    public IReadOnlyList<(int First, int End, int Censored, int Staying)> Ties => ties;

    /// <summary>G at each of <see cref="Ties"/>.</summary>
    public List<double> UncensoredAfter { get; } = [];

    public bool HadEvent(int position) => position < Ended && cause[position] != Censored;

    public bool IsCase(int position) => Case[position] > 0;

    public bool HadCompetingEvent(int position) => HadEvent(position) && !IsCase(position);

    /// <summary>The years that each case lost before the horizon.</summary>
    public double[] TimeLost() => Each(i => Case[i] * Math.Max(Horizon - Time[i], 0));

    public double[] Each(Func<int, double> value)
    {
        var values = new double[Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = value(i);
        }

        return values;
    }

    /// <summary>The patients at the given ascending positions, with a censoring curve of their own.</summary>
    public KnownOutcomes Among(int[] positions) =>
        new(Array.ConvertAll(positions, i => Time[i]), Array.ConvertAll(positions, i => cause[i]), interest, Horizon);

    /// <summary>The weighted mean, with each patient's influence on it.</summary>
    public (double Value, double[] Influence) Mean(double[] values)
    {
        var mean = Vectors.Dot(Weight, values) / Count;
        var direct = Each(i => Weight[i] * (values[i] - mean) / Count);
        return (mean, Influence(direct, direct));
    }

    /// <summary>
    /// Adds to each patient's <paramref name="direct"/> influence on an estimate that which passes through G.
    /// <paramref name="byWeight"/> holds the estimate's derivatives in the log of each patient's weight, and
    /// <paramref name="byEventTime"/> those in -log G(U).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Influence(double[] direct, double[] byWeight, double[]? byEventTime = null)
    {
        var influence = new double[Count];
        var later = Vectors.Sum(byWeight) + (byEventTime is null ? 0 : Vectors.Sum(byEventTime));
        var passed = 0.0;
        foreach (var (first, end, censored, staying) in ties)
        {
            for (var i = first; i < end; i++)
            {
                later -= byWeight[i];
            }

            // A step of -log G is log(Y / (Y - c)). One censored there adds 1/Y to it, and one who stays
            // subtracts c / (Y (Y - c)).
            var share = censored > 0 ? later / (censored + staying) : 0;
            for (var i = first; i < end; i++)
            {
                influence[i] = direct[i] - passed + (cause[i] == Censored ? share : 0);
                later -= byEventTime?[i] ?? 0;
            }

            passed += censored > 0 ? share * censored / staying : 0;
        }

        for (var i = Ended; i < Count; i++)
        {
            influence[i] = direct[i] - passed;
        }

        return influence;
    }

    public static double StandardError(double[] influence) => Math.Sqrt(Vectors.Dot(influence, influence));
}
