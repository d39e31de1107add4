using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The risks of one block of patients, a landmark at a time and in ascending order. At each landmark a patient is in
/// one spell, and those who outlive the landmark are the last of the block.
/// </summary>
public sealed class RiskBlock
{
    private readonly LandmarkLikelihood likelihood;
    private readonly RiskSets sets;
    private readonly Spells spells;
    private readonly double[] theta;
    private readonly double[] riskBuffer = new double[Blocks.Size];
    private readonly double[] lateBuffer = new double[Blocks.Size];
    private readonly double[] expectedBuffer = new double[Blocks.Size];

    /// <summary>The linear predictor's factor of each power of r, as <c>[power][spell in the block]</c>.</summary>
    private readonly double[][] predictorBySpell;

    /// <summary>The same for each patient's present spell.</summary>
    private readonly double[][] predictor;

    /// <summary>The columns of each patient's present spell; empty if they are not wanted, or never change.</summary>
    private readonly double[][] presentColumns;

    /// <summary>Those of them that a later spell can change.</summary>
    private readonly int[] changingColumns;

    /// <summary>For each landmark, the block's spells that replace an earlier one there.</summary>
    private readonly List<int>[] startingAt;
    private SpellSums[] sums = [];
    private int start;
    private int length;

    /// <param name="withColumns">Whether <see cref="Column"/> will be read.</param>
    public RiskBlock(LandmarkLikelihood likelihood, double[] theta, bool withColumns = false)
    {
        this.likelihood = likelihood;
        this.theta = theta;
        sets = likelihood.Sets;
        spells = likelihood.Spells;
        predictor = Matrix.Zero(likelihood.Degree + 1, Blocks.Size);
        predictorBySpell = spells.AreFixed ? predictor : Matrix.Zero(predictor.Length, likelihood.MostSpellsInBlock);
        presentColumns = Matrix.Zero(withColumns && !spells.AreFixed ? likelihood.Columns.Length : 0, Blocks.Size);
        bool[] changes = [false, .. spells.ChangesByColumn];
        changingColumns = [.. Enumerable.Range(0, presentColumns.Length).Where(column => changes[column])];
        startingAt = Array.ConvertAll(sets.All, _ => new List<int>());
    }

    public int FirstSpell => spells.First[start];

    public int SpellCount => spells.First[start + length] - FirstSpell;

    /// <summary>Sums that this block clears at each move, and hands to the spells as they end.</summary>
    public SpellSums NewSums(int powers)
    {
        sums = [.. sums, new(powers, likelihood.MostSpellsInBlock, spells.AreFixed)];
        return sums[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int from, int count)
    {
        start = from;
        length = count;
        foreach (var sum in sums)
        {
            sum.Clear();
        }

        for (var power = 0; power < predictor.Length; power++)
        {
            var coefficients = theta.AsSpan(power * likelihood.Columns.Length);
            var result = predictorBySpell[power].AsSpan(0, SpellCount);
            Vectors.Combine(likelihood.Columns, FirstSpell, coefficients, result);
        }

        if (spells.AreFixed)
        {
            return;
        }

        BeginFirstSpells();
        for (var patient = from; patient < from + count; patient++)
        {
            for (var spell = spells.First[patient] + 1; spell < spells.First[patient + 1]; spell++)
            {
                startingAt[spells.Start[spell]].Add(spell);
            }
        }
    }

    /// <summary>
    /// Moves on to the next landmark, and gives exp(x'θ) of the block's patients who outlive it. It is 0 for those who
    /// enter after the window's last death.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Risks(int landmark)
    {
        BeginLaterSpells(startingAt[landmark]);
        startingAt[landmark].Clear();
        var set = sets.All[landmark];
        var r = sets.Scaled(set);
        var notAtRisk = Math.Clamp(set.First - start, 0, length);
        var risks = riskBuffer.AsSpan(0, length - notAtRisk);
        Vectors.Combine(predictor, notAtRisk, [1, r, r * r], risks);
        Vectors.Exp(risks);
        var missed = DeathsBeforeEntry(risks.Length);
        for (var i = 0; i < missed.Length; i++)
        {
            risks[i] = missed[i] < set.EndDeath ? risks[i] : 0;
        }

        return risks;
    }

    /// <summary>Ends each patient's last spell, after the last landmark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish()
    {
        for (var patient = 0; !spells.AreFixed && patient < length; patient++)
        {
            var lastSpell = spells.First[start + patient + 1] - 1;
            EndSpell(patient, lastSpell - FirstSpell);
        }
    }

    /// <summary>
    /// A design column at the present landmark, from the block's patient number <paramref name="first"/> on.
    /// </summary>
    public ReadOnlySpan<double> Column(int column, int first) =>
        spells.AreFixed ? likelihood.Columns[column].AsSpan(start + first) : presentColumns[column].AsSpan(first);

    /// <summary>How many of those who outlive the landmark leave within its window. They come first.</summary>
    public int Exiting(RiskSet set, int atRisk) => Math.Clamp(set.Beyond - (start + length - atRisk), 0, atRisk);

    /// <summary>
    /// The risks of those who enter after the window's first death, and 0 for the others. Empty without delayed entry.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> OfLateEntrants(RiskSet set, ReadOnlySpan<double> risks)
    {
        var missed = DeathsBeforeEntry(risks.Length);
        for (var i = 0; i < missed.Length; i++)
        {
            lateBuffer[i] = missed[i] > set.FirstDeath ? risks[i] : 0;
        }

        return lateBuffer.AsSpan(0, missed.Length);
    }

    /// <summary>Each patient's risk times the baseline hazard over the time at risk in the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Expected(RiskSet set, ReadOnlySpan<double> risks)
    {
        var cumulative = likelihood.Cumulative;
        var atLandmark = cumulative[set.FirstDeath];
        var reached = sets.DeathsUpTo.AsSpan(start + length - risks.Length, risks.Length);
        var missed = DeathsBeforeEntry(risks.Length);
        for (var i = 0; i < risks.Length; i++)
        {
            var atEntry = missed.IsEmpty ? atLandmark : cumulative[Math.Max(missed[i], set.FirstDeath)];
            expectedBuffer[i] = risks[i] * (cumulative[Math.Min(reached[i], set.EndDeath)] - atEntry);
        }

        return expectedBuffer.AsSpan(0, risks.Length);
    }

    /// <summary>For so many patients at the end of the block. Empty without delayed entry.</summary>
    private ReadOnlySpan<int> DeathsBeforeEntry(int atRisk) =>
        sets.DeathsBeforeEntry is { } missed ? missed.AsSpan(start + length - atRisk, atRisk) : [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginFirstSpells()
    {
        var firstSpells = spells.First.AsSpan(start, length);
        for (var power = 0; power < predictor.Length; power++)
        {
            Gather(predictorBySpell[power], firstSpells, FirstSpell, predictor[power]);
        }

        for (var column = 0; column < presentColumns.Length; column++)
        {
            Gather(likelihood.Columns[column], firstSpells, offset: 0, presentColumns[column]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(double[] bySpell, ReadOnlySpan<int> chosen, int offset, double[] byPatient)
    {
        for (var patient = 0; patient < chosen.Length; patient++)
        {
            byPatient[patient] = bySpell[chosen[patient] - offset];
        }
    }

    /// <summary>Ends the spell before each of the given ones, which take their places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginLaterSpells(List<int> starting)
    {
        var firstSpell = FirstSpell;
        foreach (var spell in starting)
        {
            var patient = spells.Patient[spell] - start;
            EndSpell(patient, spell - 1 - firstSpell);
            for (var power = 0; power < predictor.Length; power++)
            {
                predictor[power][patient] = predictorBySpell[power][spell - firstSpell];
            }

            foreach (var column in changingColumns)
            {
                presentColumns[column][patient] = likelihood.Columns[column][spell];
            }
        }
    }

    /// <summary>The patient and the spell are numbered within the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndSpell(int patient, int spell)
    {
        foreach (var sum in sums)
        {
            sum.EndSpell(patient, spell);
        }
    }
}
