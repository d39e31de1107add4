using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>
/// Fine and Gray's risk sets at the events of one cause up to a horizon. At time t a patient weighs 1 while followed,
/// and
/// G(t-) / G(U-) after a competing event. The weight is a product, so each sum over the risk sets is one pass over the
/// patients.
/// </summary>
public sealed class SubdistributionRiskSets
{
    private readonly double[] time;
    private readonly int[] cause;

    /// <summary>1 / G(U-) after a competing event, otherwise 0.</summary>
    private readonly double[] competingWeight;

    /// <summary>For each event time, the first patient still followed and G(t-).</summary>
    private readonly (int First, double Uncensored)[] sets;

    /// <summary>From ascending follow-up with exact ties, where cause 0 is censoring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SubdistributionRiskSets(double[] time, int[] cause, int interest, double horizon)
    {
        this.time = time;
        this.cause = cause;
        competingWeight = new double[time.Length];
        Reached = new int[time.Length];
        IsCase = new bool[time.Length];

        var uncensored = new CensoringCurve(time, cause).BeforeEach;
        var withinHorizon = Times.CountUpTo(time, horizon);
        var found = new List<(int, double)>();
        var counts = new List<double>();
        for (int first = 0, end; first < time.Length; first = end)
        {
            for (end = first; end < time.Length && time[end] == time[first]; end++)
            {
                IsCase[end] = cause[end] == interest && end < withinHorizon;
                var isCompeting = cause[end] > 0 && cause[end] != interest;
                competingWeight[end] = isCompeting ? 1 / uncensored[end] : 0;
            }

            var cases = IsCase.AsSpan(first..end).Count(true);
            if (cases > 0)
            {
                found.Add((first, uncensored[first]));
                counts.Add(cases);
            }

            Reached.AsSpan(first..end).Fill(found.Count);
        }

        sets = [.. found];
        Cases = [.. counts];
    }

    /// <summary>The number of events at each event time.</summary>
    public double[] Cases { get; }

    public bool[] IsCase { get; }

    /// <summary>How many event times lie within each patient's follow-up.</summary>
    public int[] Reached { get; }

    /// <summary>For each event time, the weighted sum of the patients' values over its risk set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] OverPatients(double[] values)
    {
        var sums = new double[sets.Length];
        var stillFollowed = 0.0;
        var patient = values.Length;
        for (var set = sets.Length - 1; set >= 0; set--)
        {
            while (patient > sets[set].First)
            {
                patient--;
                stillFollowed += values[patient];
            }

            sums[set] = stillFollowed;
        }

        var afterCompetingEvent = 0.0;
        patient = 0;
        for (var set = 0; set < sets.Length; set++)
        {
            for (; patient < sets[set].First; patient++)
            {
                afterCompetingEvent += competingWeight[patient] * values[patient];
            }

            sums[set] += sets[set].Uncensored * afterCompetingEvent;
        }

        return sums;
    }

    /// <summary>
    /// For each patient, the weighted sum of the event times' values over the risk sets that hold that patient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] OverTimes(double[] values)
    {
        var upTo = new double[sets.Length + 1];
        var later = Later(values);
        var sums = new double[time.Length];
        for (var set = 0; set < sets.Length; set++)
        {
            upTo[set + 1] = upTo[set] + values[set];
        }

        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = upTo[Reached[i]] + competingWeight[i] * later[Reached[i]];
        }

        return sums;
    }

    /// <summary>
    /// Each patient's influence, through the estimate of G, on minus the sum of weight × patient's value × time's
    /// value:
    /// ∫ q / π dM, with M the martingale of censoring, π those at risk of it, and q(u) the part of the sum that spans
    /// u.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ThroughCensoring(double[] ofPatients, double[] ofTimes)
    {
        var later = Later(ofTimes);
        var influence = new double[time.Length];
        var competed = 0.0;
        var compensator = 0.0;
        for (int first = 0, end; first < time.Length; first = end)
        {
            var censored = 0;
            for (end = first; end < time.Length && time[end] == time[first]; end++)
            {
                competed += competingWeight[end] * ofPatients[end];
                censored += cause[end] == 0 ? 1 : 0;
            }

            var atRisk = censored + time.Length - end;
            var jump = censored == 0 ? 0 : competed * later[Reached[first]] / atRisk;
            var after = censored == 0 ? compensator : compensator + jump * censored / atRisk;
            for (var i = first; i < end; i++)
            {
                influence[i] = cause[i] == 0 ? jump - after : -compensator;
            }

            compensator = after;
        }

        return influence;
    }

    /// <summary>Σ G(t-) × value from each event time on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Later(double[] values)
    {
        var later = new double[sets.Length + 1];
        for (var set = sets.Length - 1; set >= 0; set--)
        {
            later[set] = later[set + 1] + sets[set].Uncensored * values[set];
        }

        return later;
    }
}
