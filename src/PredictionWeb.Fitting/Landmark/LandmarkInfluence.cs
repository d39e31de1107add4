using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Each patient's influence, summed over landmarks. On the score it is ∫ (x - mean(t)) dM, and on the baseline hazard
/// of a window ∫ dM / risk(t), with M the martingale residual. Both are ∫ (x - f(t)) dM, with x = 0 and f = -1 / risk
/// for the baseline.
/// </summary>
public sealed class LandmarkInfluence
{
    private readonly LandmarkLikelihood likelihood;
    private readonly double[] theta;
    private readonly double[][] integrals;

    /// <summary>
    /// Sweeps the likelihood at <paramref name="theta"/>. <paramref name="windows"/> are those whose baseline hazard is
    /// wanted.
    /// </summary>
    public LandmarkInfluence(LandmarkLikelihood likelihood, double[] theta, RiskSet[] windows)
    {
        this.likelihood = likelihood;
        this.theta = theta;
        likelihood.SumRiskSets(theta);
        integrals = [.. likelihood.Means.Select(ScoreIntegral), .. windows.Select(BaselineIntegral)];
    }

    /// <summary>The derivatives in θ of a window's baseline hazard.</summary>
    public double[] BaselineSlopes(RiskSet window)
    {
        var scoreIntegrals = integrals[..likelihood.Size];
        return Array.ConvertAll(scoreIntegrals, integral => integral[window.FirstDeath] - integral[window.EndDeath]);
    }

    /// <summary>Σ u u' over patients, where u is the score's influence followed by each window's.</summary>
    public double[][] Products()
    {
        var size = integrals.Length;

        BlockSum Worker()
        {
            var block = new RiskBlock(likelihood, theta);
            var influence = Matrix.Zero(size, Blocks.Size);
            var riskAtExit = new double[Blocks.Size];
            var expected = Matrix.Zero(likelihood.Degree + 1, Blocks.Size);
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                Matrix.Clear(influence);
                Array.Clear(riskAtExit);
                Matrix.Clear(expected);
                AddWindows(block, from, count, influence, riskAtExit, expected);
                AddExits(from, count, influence, riskAtExit);
                AddCovariates(from, count, influence, expected);
                CrossProducts.Add(influence, 0, influence, 0, count, sum);
            };
        }

        return Matrix.FromLower(Blocks.Sum(likelihood.Patients, size * size, Worker), size);
    }

    private double[] ScoreIntegral(double[] mean) => Integral(0, mean.Length, death => mean[death]);

    private double[] BaselineIntegral(RiskSet window) =>
        Integral(window.FirstDeath, window.EndDeath, death => -1 / likelihood.Risk[death]);

    /// <summary>∫ f dH after so many death times, for an f that is 0 outside the given ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Integral(int first, int end, Func<int, double> f)
    {
        var cumulative = likelihood.Cumulative;
        var integral = new double[cumulative.Length];
        for (var death = first; death < end; death++)
        {
            var jump = cumulative[death + 1] - cumulative[death];
            integral[death + 1] = integral[death] + f(death) * jump;
        }

        integral.AsSpan(end).Fill(integral[end]);
        return integral;
    }

    /// <summary>
    /// Adds risk × ∫ f dH between the ends of each window. Where follow-up ends within the window, the upper end is
    /// left to <see cref="AddExits"/>, and the risk is added to <paramref name="riskAtExit"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindows(
        RiskBlock block,
        int from,
        int count,
        double[][] influence,
        double[] riskAtExit,
        double[][] expected
    )
    {
        foreach (var set in likelihood.Sets.All)
        {
            var risks = block.Risks(set);
            if (risks.IsEmpty)
            {
                continue;
            }

            var first = count - risks.Length;
            var exiting = Math.Clamp(set.Beyond - from - first, 0, risks.Length);
            Vectors.AddPowers(expected, first, likelihood.Sets.Scaled(set), block.Expected(set, risks));
            Vectors.Add(riskAtExit.AsSpan(first), 1, risks[..exiting]);
            for (var k = 0; k < integrals.Length; k++)
            {
                var atStart = integrals[k][set.FirstDeath];
                var atEnd = integrals[k][set.EndDeath];
                Vectors.Add(influence[k].AsSpan(first), -atStart, risks[..exiting]);
                Vectors.Add(influence[k].AsSpan(first + exiting), atEnd - atStart, risks[exiting..]);
            }
        }
    }

    /// <summary>Adds risk × ∫ f dH up to each patient's exit, and subtracts f there for each counted death.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExits(int from, int count, double[][] influence, double[] riskAtExit)
    {
        var reached = likelihood.Sets.DeathsUpTo.AsSpan(from, count);
        Span<double> deathsPerJump = stackalloc double[count];
        for (var i = 0; i < count; i++)
        {
            deathsPerJump[i] = 0;
            if (likelihood.Sets.Died[from + i])
            {
                var jump = likelihood.Cumulative[reached[i]] - likelihood.Cumulative[reached[i] - 1];
                deathsPerJump[i] = likelihood.DeathPowers[0][from + i] / jump;
            }
        }

        for (var k = 0; k < integrals.Length; k++)
        {
            var row = influence[k];
            var integral = integrals[k];
            for (var i = 0; i < count; i++)
            {
                var atExit = integral[reached[i]];
                var lastStep = atExit - integral[Math.Max(reached[i] - 1, 0)];
                row[i] += riskAtExit[i] * atExit - deathsPerJump[i] * lastStep;
            }
        }
    }

    /// <summary>Adds ∫ x dM, which is z times the observed minus the expected Σ rᵏ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCovariates(int from, int count, double[][] influence, double[][] expected)
    {
        for (var k = 0; k < likelihood.Size; k++)
        {
            var (power, column) = Math.DivRem(k, likelihood.Columns.Length);
            var row = influence[k];
            var observedDeaths = likelihood.DeathPowers[power];
            var expectedDeaths = expected[power];
            var z = likelihood.Columns[column];
            for (var i = 0; i < count; i++)
            {
                row[i] += (observedDeaths[from + i] - expectedDeaths[i]) * z[from + i];
            }
        }
    }
}
