using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>
/// The SplitMix64 generator. Each piece of parallel work takes its own stream of a seed, so that results depend
/// neither on the number of threads nor on the runtime's version. MathNet's distributions can draw from it.
/// </summary>
public sealed class SeededRandom(int seed, long stream = 0) : Random
{
    public const int DefaultSeed = 1;

    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed) + (ulong)stream);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        state += GoldenGamma;
        return Mix(state);
    }

    /// <summary>Uniform strictly between 0 and 1.</summary>
    public override double NextDouble() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    public override int Next(int maxValue) => (int)Math.BigMul(NextBits(), (ulong)maxValue, out _);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    public override int Next() => Next(int.MaxValue);

    protected override double Sample() => NextDouble();
}
