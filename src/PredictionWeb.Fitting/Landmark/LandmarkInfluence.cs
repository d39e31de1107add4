using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Each patient's influence, summed over landmarks. On the score it is ∫ (x - mean(t)) dM, and on the baseline hazard of a
/// window ∫ dM / risk(t), with M the martingale residual. Both are ∫ (x - f(t)) dM, with x = 0 and f = -1 / risk for the baseline.
/// </summary>
public sealed class LandmarkInfluence
{
    private readonly LandmarkLikelihood likelihood;
    private readonly double[] theta;
    private readonly double[][] integrals;

    /// <summary>Sweeps the likelihood at <paramref name="theta"/>. <paramref name="windows"/> are those whose baseline hazard is wanted.</summary>
    public LandmarkInfluence(LandmarkLikelihood likelihood, double[] theta, RiskSet[] windows)
    {
        (this.likelihood, this.theta) = (likelihood, theta);
        likelihood.Sweep(theta);
        integrals =
        [
            .. likelihood.Means.Select(mean => Integral(0, mean.Length, death => mean[death])),
            .. windows.Select(window =>
                Integral(window.FirstDeath, window.EndDeath, death => -1 / likelihood.Risk[death])
            ),
        ];
    }

    /// <summary>The derivatives in θ of a window's baseline hazard.</summary>
    public double[] BaselineSlopes(RiskSet window) =>
        [
            .. integrals
                .Take(likelihood.Size)
                .Select(integral => integral[window.FirstDeath] - integral[window.EndDeath]),
        ];

    /// <summary>Σ u u' over patients, where u is the score's influence followed by each window's.</summary>
    public double[][] Products() =>
        Matrix.FromLower(Blocks.Sum(likelihood.Patients, integrals.Length * integrals.Length, () =>
            {
                var (block, influence, work) = (
                    new RiskBlock(likelihood, theta),
                    Matrix.Zero(integrals.Length, Blocks.Size),
                    Matrix.Zero(likelihood.Degree + 2, Blocks.Size)
                );
                var expected = work[1..];
                return (from, count, sum) =>
                {
                    block.MoveTo(from, count);
                    Matrix.Clear(influence);
                    Matrix.Clear(work);
                    AddWindows(block, from, count, influence, work[0], expected);
                    AddOwnTimes(from, count, influence, work[0], expected);
                    CrossProducts.Add(influence, 0, influence, 0, count, sum);
                };
            }), integrals.Length);

    /// <summary>∫ f dH after so many death times, for an f that is 0 outside the given ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Integral(int first, int end, Func<int, double> f)
    {
        var integral = new double[likelihood.Cumulative.Length];
        for (var death = first; death < end; death++)
        {
            integral[death + 1] =
                integral[death] + f(death) * (likelihood.Cumulative[death + 1] - likelihood.Cumulative[death]);
        }

        integral.AsSpan(end).Fill(integral[end]);
        return integral;
    }

    /// <summary>Adds risk × ∫ f dH between the ends of each window; an end at the patient's own time is left to <see cref="AddOwnTimes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindows(
        RiskBlock block,
        int from,
        int count,
        double[][] influence,
        double[] ending,
        double[][] expected
    )
    {
        foreach (var set in likelihood.Sets.All)
        {
            var risks = block.Risks(set);
            var first = count - risks.Length;
            var inside = Math.Clamp(set.Beyond - from - first, 0, risks.Length);
            Vectors.AddPowers(expected, first, set.Landmark / likelihood.Sets.Span, block.Expected(set, risks));
            Vectors.Add(ending.AsSpan(first), 1, risks[..inside]);
            for (var k = 0; k < integrals.Length && !risks.IsEmpty; k++)
            {
                Vectors.Add(influence[k].AsSpan(first), -integrals[k][set.FirstDeath], risks[..inside]);
                Vectors.Add(
                    influence[k].AsSpan(first + inside),
                    integrals[k][set.EndDeath] - integrals[k][set.FirstDeath],
                    risks[inside..]
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOwnTimes(int from, int count, double[][] influence, double[] ending, double[][] expected)
    {
        var reached = likelihood.Sets.DeathsUpTo.AsSpan(from, count);
        Span<double> perJump = stackalloc double[count];
        for (var i = 0; i < count; i++)
        {
            perJump[i] = likelihood.Sets.Died[from + i]
                ? likelihood.DeathPowers[0][from + i]
                    / (likelihood.Cumulative[reached[i]] - likelihood.Cumulative[reached[i] - 1])
                : 0;
        }

        for (var k = 0; k < integrals.Length; k++)
        {
            var (own, integral) = (influence[k], integrals[k]);
            for (var i = 0; i < count; i++)
            {
                own[i] +=
                    ending[i] * integral[reached[i]]
                    - perJump[i] * (integral[reached[i]] - integral[Math.Max(reached[i] - 1, 0)]);
            }
        }

        for (var k = 0; k < likelihood.Size; k++)
        {
            var (power, column) = Math.DivRem(k, likelihood.Columns.Length);
            var (own, died, due, z) = (
                influence[k],
                likelihood.DeathPowers[power],
                expected[power],
                likelihood.Columns[column]
            );
            for (var i = 0; i < count; i++)
            {
                own[i] += (died[from + i] - due[i]) * z[from + i];
            }
        }
    }
}
