using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Σ rᵏ × value over the landmarks of each spell in a block. The sums run by patient, which vector loops can do, and
/// are handed to a spell when it ends.
/// </summary>
public sealed class SpellSums
{
    private readonly double[][] running;

    public SpellSums(int powers, int mostSpells, bool spellsArePatients)
    {
        running = Matrix.Zero(powers, Blocks.Size);
        BySpell = spellsArePatients ? running : Matrix.Zero(powers, mostSpells);
    }

    /// <summary>After <see cref="RiskBlock.Finish"/>: the sums as <c>[power][spell in the block]</c>.</summary>
    public double[][] BySpell { get; }

    public void Clear() => Matrix.Clear(running);

    /// <summary>Adds the values of the block's patients from number <paramref name="first"/> on.</summary>
    public void Add(int first, double r, ReadOnlySpan<double> values) => Vectors.AddPowers(running, first, r, values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndSpell(int patient, int spell)
    {
        for (var power = 0; power < running.Length; power++)
        {
            BySpell[power][spell] = running[power][patient];
            running[power][patient] = 0;
        }
    }
}
