using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// What is known of each patient at one horizon, weighted to stand for those who were not under observation. A patient
/// with an event at U weighs n S(U-) / Y(U), where S is the Kaplan-Meier curve and Y counts those under observation.
/// Those followed beyond the horizon t share n S(t). Without delayed entry these are 1/G(U-) and 1/G(t).
/// The weights sum to n.
/// </summary>
public sealed class KnownOutcomes
{
    private const int Censored = 0;

    private readonly int[] cause;
    private readonly int? interest;
    private readonly double[]? entry;

    /// <summary>
    /// Where follow-up closes exactly at the horizon, those censored then are known to be event-free.
    /// </summary>
    private readonly bool closesAtHorizon;

    /// <summary>The number of patients who are known to be event-free at the horizon.</summary>
    private readonly int eventFree;

    /// <summary>
    /// From ascending follow-up with exact ties. With no cause of <paramref name="interest"/>, every event makes a
    /// case.
    /// </summary>
    public KnownOutcomes(double[] time, int[] cause, int? interest, double horizon, double[]? entry = null)
    {
        this.cause = cause;
        this.interest = interest;
        this.entry = entry;
        Time = time;
        Horizon = horizon;
        Table = new(time, cause, entry, horizon);
        Weight = new double[Count];
        Case = new double[Count];
        WeighEvents();

        var followedBeyond = entry is null ? Count - Ended : Enumerable.Range(Ended, Count - Ended).Count(HasEntered);
        closesAtHorizon = followedBeyond == 0 && Table.Steps > 0 && Times.Tied(Table.Time[^1], horizon);
        eventFree = closesAtHorizon ? Table.Leaving(Table.Steps - 1) - Table.Events[^1] : followedBeyond;
        var survival = Table.SurvivalBefore(Table.Steps);
        WeighEventFree(survival);

        // With delayed entry, the curve can fall to 0 in a small early risk set, and those who enter later weigh 0.
        var isExhaustedEarly = survival == 0 && (eventFree > 0 || Table.SurvivalBefore(Table.Steps - 1) == 0);
        IsFollowed = survival > 0 ? eventFree > 0 : !isExhaustedEarly;
        Cases = Case.AsSpan().Count(1.0);
        Known = Count - Weight.AsSpan().Count(0.0);
    }

    public double[] Time { get; }

    public double Horizon { get; }

    /// <summary>The life table up to the horizon.</summary>
    public RiskTable Table { get; }

    public int Count => Time.Length;

    public double[] Weight { get; }

    /// <summary>1 for a case, otherwise 0.</summary>
    public double[] Case { get; }

    public int Cases { get; }

    /// <summary>How many patients' state at the horizon is known.</summary>
    public int Known { get; }

    public int Controls => Known - Cases;

    /// <summary>False when nobody was observed up to the horizon, so that nothing can be estimated there.</summary>
    public bool IsFollowed { get; }

    /// <summary>The position of the first patient followed beyond the horizon.</summary>
    public int Ended => Table.First[^1];

    public static double StandardError(double[] influence) => Math.Sqrt(Vectors.Dot(influence, influence));

    public bool HadEvent(int position) => position < Ended && cause[position] != Censored;

    public bool IsCase(int position) => Case[position] > 0;

    public bool HadCompetingEvent(int position) => HadEvent(position) && !IsCase(position);

    /// <summary>Whether the patient is known to have had no event by the horizon.</summary>
    public bool IsEventFree(int position) => Weight[position] > 0 && !HadEvent(position);

    /// <summary>The weight of each patient who stays under observation after a step. Without entry it is 1/G.</summary>
    public double WeightAfter(int step) => Ratio(Count * Table.Survival[step], Staying(step));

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

    /// <summary>The patients at the given ascending positions, with weights of their own.</summary>
    public KnownOutcomes Among(int[] positions) =>
        new(
            Vectors.Select(Time, positions),
            Array.ConvertAll(positions, i => cause[i]),
            interest,
            Horizon,
            entry is null ? null : Vectors.Select(entry, positions)
        );

    /// <summary>The number of patients who were under observation by <paramref name="time"/>.</summary>
    public int EnteredBy(double time) => entry?.Count(start => Times.AtMost(start, time)) ?? Count;

    /// <summary>The weighted mean, with each patient's influence on it.</summary>
    public (double Value, double[] Influence) Mean(double[] values)
    {
        var mean = Vectors.Dot(Weight, values) / Count;
        var direct = Each(i => Weight[i] * (values[i] - mean) / Count);
        return (mean, Influence(direct, direct));
    }

    /// <summary>
    /// The mean of a value that every patient has. Late entrants are selected survivors, so with delayed entry only
    /// the weighted mean describes the patients at the start.
    /// </summary>
    public (double Value, double[] Influence) MeanPrediction(double[] predicted)
    {
        if (entry is not null)
        {
            return Mean(predicted);
        }

        var mean = Vectors.Sum(predicted) / Count;
        return (mean, Each(i => (predicted[i] - mean) / Count));
    }

    /// <summary>
    /// Adds to each patient's <paramref name="direct"/> influence on an estimate that which passes through the weights.
    /// <paramref name="byWeight"/> holds the estimate's derivatives in the log of each patient's weight, and
    /// <paramref name="byEventTime"/> those in the log of <see cref="WeightAfter"/> at the patient's event. The
    /// estimate must not depend on the scale of the weights.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Influence(double[] direct, double[] byWeight, double[]? byEventTime = null)
    {
        var influence = (double[])direct.Clone();
        var byLaterWeights = Vectors.Sum(byWeight) + (byEventTime is null ? 0 : Vectors.Sum(byEventTime));

        // passed[k] is the influence of staying under observation through the first k steps.
        var passed = new double[Table.Steps + 1];
        for (var step = 0; step < Table.Steps; step++)
        {
            var byEvents = SumOverEvents(byWeight, step);
            var byPartners = byEventTime is null ? 0 : SumOverEvents(byEventTime, step);

            // Y divides this step's weights and, through the factor (Y - d) / Y of S, all later ones.
            var ofBeingAtRisk = -byLaterWeights / Table.AtRisk[step];
            var ofSurviving = Ratio(byLaterWeights - byEvents, Table.AtRisk[step] - Table.Events[step]);
            var ofStaying = -Ratio(byPartners, Staying(step));
            passed[step + 1] = passed[step] + ofBeingAtRisk + ofSurviving + ofStaying;
            for (var i = Table.First[step]; i < Table.First[step + 1]; i++)
            {
                influence[i] += passed[step] - passed[Table.EntryStep(i)] + ofBeingAtRisk;
                influence[i] += cause[i] == Censored ? ofSurviving : 0;
                influence[i] += IsEventFree(i) ? ofStaying : 0;
            }

            byLaterWeights -= byEvents + byPartners;
        }

        // What remains belongs to the weight that the event-free patients share.
        var ofBeingEventFree = -Ratio(byLaterWeights, eventFree);
        for (var i = 0; i < Count; i++)
        {
            influence[i] += i >= Ended ? passed[^1] - passed[Table.EntryStep(i)] : 0;
            influence[i] += IsEventFree(i) ? ofBeingEventFree : 0;
        }

        return influence;
    }

    private static double Ratio(double total, int patients) => patients > 0 ? total / patients : 0;

    private bool HasEntered(int position) => entry is null || !Times.AtMost(Horizon, entry[position]);

    private int Staying(int step)
    {
        var isClosing = closesAtHorizon && step == Table.Steps - 1;
        return isClosing ? eventFree : Table.AtRisk[step] - Table.Leaving(step);
    }

    private double SumOverEvents(double[] values, int step)
    {
        var sum = 0.0;
        for (var i = Table.First[step]; i < Table.First[step + 1]; i++)
        {
            sum += cause[i] == Censored ? 0 : values[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighEvents()
    {
        for (var step = 0; step < Table.Steps; step++)
        {
            var weight = Count * Table.SurvivalBefore(step) / Table.AtRisk[step];
            for (var i = Table.First[step]; i < Table.First[step + 1]; i++)
            {
                var hadEvent = cause[i] != Censored;
                Weight[i] = hadEvent ? weight : 0;
                Case[i] = hadEvent && (interest is null || interest == cause[i]) ? 1 : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighEventFree(double survival)
    {
        var weight = Ratio(Count * survival, eventFree);
        for (var i = closesAtHorizon ? Table.First[^2] : Ended; i < Count; i++)
        {
            if (!HadEvent(i) && HasEntered(i))
            {
                Weight[i] = weight;
            }
        }
    }
}
