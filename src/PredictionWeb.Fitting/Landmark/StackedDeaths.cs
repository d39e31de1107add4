using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>The deaths from one cause, or from any, each counted once for every window that holds it.</summary>
public sealed class StackedDeaths
{
    private readonly Spells spells;

    public StackedDeaths(RiskSets sets, Spells spells, int? cause)
    {
        this.spells = spells;
        Cause = cause;
        Description = $"{EventChecks.Describe(sets.Cohort, cause)} within the landmarks' windows";
        Died = sets.Died(cause);
        Powers = Matrix.Zero(TimePowers.MaxDegree + 1, spells.Count);
        ByTime = new double[sets.DeathTimes.Length];
        Count(sets);
    }

    /// <summary>The cohort's number for the cause; null for any.</summary>
    public int? Cause { get; }

    /// <summary>What messages call these deaths.</summary>
    public string Description { get; }

    /// <summary>Which patients died within some window.</summary>
    public bool[] Died { get; }

    /// <summary>Σ rᵏ over the windows in which each spell ends in a death, as <c>[k][spell]</c>.</summary>
    public double[][] Powers { get; }

    /// <summary>The count at each death time.</summary>
    public double[] ByTime { get; }

    /// <summary>The largest number of windows that hold one death.</summary>
    public int MostWindows { get; private set; }

    public int Distinct => Died.AsSpan().Count(true);

    public double Total => Vectors.Sum(ByTime);

    /// <summary>Which spells have a death in one of their windows.</summary>
    public bool[] BySpell() => Array.ConvertAll(Powers[0], windows => windows > 0);

    /// <summary>The number of landmarks whose windows hold a death in one of the chosen spells.</summary>
    public int LandmarksAmong(Func<int, bool> isChosen)
    {
        var landmarks = new HashSet<int>();
        for (var spell = 0; spell < spells.Count; spell++)
        {
            var windows = Powers[0][spell] > 0 && isChosen(spell) ? spells.HoldingExit(spell) : default;
            for (var landmark = windows.First; landmark < windows.End; landmark++)
            {
                landmarks.Add(landmark);
            }
        }

        return landmarks.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(RiskSets sets)
    {
        var scaled = Array.ConvertAll(sets.All, sets.Scaled);
        for (var spell = 0; spell < spells.Count; spell++)
        {
            var patient = spells.Patient[spell];
            if (!Died[patient])
            {
                continue;
            }

            var windows = spells.HoldingExit(spell);
            var sum = 0.0;
            var sumOfSquares = 0.0;
            for (var landmark = windows.First; landmark < windows.End; landmark++)
            {
                sum += scaled[landmark];
                sumOfSquares += scaled[landmark] * scaled[landmark];
            }

            Powers[0][spell] = windows.Length;
            Powers[1][spell] = sum;
            Powers[2][spell] = sumOfSquares;
            ByTime[sets.DeathsUpTo[patient] - 1] += windows.Length;
            MostWindows = Math.Max(MostWindows, sets.HoldingExit(patient).Length);
        }
    }
}
