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
    private readonly RiskSets sets;
    private readonly double[] theta;
    private readonly double[][] integrals;

    /// <summary>
    /// The likelihood's risk sets must have been summed at <paramref name="theta"/>. <paramref name="windows"/> are
    /// those whose baseline hazard is wanted.
    /// </summary>
    public LandmarkInfluence(LandmarkLikelihood likelihood, double[] theta, BaselineWindow[] windows)
    {
        this.likelihood = likelihood;
        this.theta = theta;
        sets = likelihood.Sets;
        integrals = [.. likelihood.Means.Select(Integral), .. windows.Select(BaselineIntegral)];
    }

    /// <summary>The derivatives in θ of a window's baseline hazard.</summary>
    public double[] BaselineSlopes(BaselineWindow window) =>
        Array.ConvertAll(integrals[..likelihood.Size], integral => -window.Across(integral));

    /// <summary>Σ u u' over patients, where u is the score's influence followed by each window's.</summary>
    public double[][] Products()
    {
        var size = integrals.Length;

        BlockSum Worker()
        {
            var block = new RiskBlock(likelihood, theta);
            var expected = block.NewSums(likelihood.Degree + 1);
            var influence = Matrix.Zero(size, Blocks.Size);
            var riskAtEntry = new double[Blocks.Size];
            var riskAtExit = new double[Blocks.Size];
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                Matrix.Clear(influence);
                Array.Clear(riskAtEntry);
                Array.Clear(riskAtExit);
                AddWindows(block, count, influence, riskAtEntry, riskAtExit, expected);
                block.Finish();
                AddEntries(from, count, influence, riskAtEntry);
                AddExits(from, count, influence, riskAtExit);
                AddCovariates(block, from, influence, expected);
                CrossProducts.Add(influence, 0, influence, 0, count, sum);
            };
        }

        return Matrix.FromLower(Blocks.Sum(likelihood.Patients, size * size, Worker), size);
    }

    private double[] BaselineIntegral(BaselineWindow window)
    {
        var f = new double[likelihood.Risk.Length];
        foreach (var (first, end, share) in window.Ranges)
        {
            for (var death = first; death < end; death++)
            {
                f[death] = -share / likelihood.Risk[death];
            }
        }

        return Integral(f);
    }

    /// <summary>∫ f dH after so many death times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Integral(double[] f)
    {
        var cumulative = likelihood.Cumulative;
        var integral = new double[cumulative.Length];
        for (var death = 0; death < f.Length; death++)
        {
            var jump = cumulative[death + 1] - cumulative[death];
            integral[death + 1] = integral[death] + f[death] * jump;
        }

        return integral;
    }

    /// <summary>
    /// Adds risk × ∫ f dH between the ends of each window. Where follow-up begins or ends within the window, that end
    /// is left to <see cref="AddEntries"/> or <see cref="AddExits"/>, and the risk is added to the sum that they read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindows(
        RiskBlock block,
        int count,
        double[][] influence,
        double[] riskAtEntry,
        double[] riskAtExit,
        SpellSums expected
    )
    {
        for (var landmark = 0; landmark < sets.All.Length; landmark++)
        {
            var set = sets.All[landmark];
            var risks = block.Risks(landmark);
            if (risks.IsEmpty)
            {
                continue;
            }

            var first = count - risks.Length;
            var exiting = block.Exiting(set, risks.Length);
            var entering = block.OfLateEntrants(set, risks);
            expected.Add(first, sets.Scaled(set), block.Expected(set, risks));
            Vectors.Add(riskAtEntry.AsSpan(first), 1, entering);
            Vectors.Add(riskAtExit.AsSpan(first), 1, risks[..exiting]);
            for (var k = 0; k < integrals.Length; k++)
            {
                var atStart = integrals[k][set.FirstDeath];
                var atEnd = integrals[k][set.EndDeath];
                Vectors.Add(influence[k].AsSpan(first), -atStart, risks[..exiting]);
                Vectors.Add(influence[k].AsSpan(first + exiting), atEnd - atStart, risks[exiting..]);
                if (!entering.IsEmpty)
                {
                    Vectors.Add(influence[k].AsSpan(first), atStart, entering);
                }
            }
        }
    }

    /// <summary>Subtracts risk × ∫ f dH up to each patient's entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEntries(int from, int count, double[][] influence, double[] riskAtEntry)
    {
        if (sets.DeathsBeforeEntry is not { } missed)
        {
            return;
        }

        for (var k = 0; k < integrals.Length; k++)
        {
            for (var i = 0; i < count; i++)
            {
                influence[k][i] -= riskAtEntry[i] * integrals[k][missed[from + i]];
            }
        }
    }

    /// <summary>Adds risk × ∫ f dH up to each patient's exit, and subtracts f there for each counted death.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExits(int from, int count, double[][] influence, double[] riskAtExit)
    {
        var reached = sets.DeathsUpTo.AsSpan(from, count);
        Span<double> deathsPerJump = stackalloc double[count];
        for (var i = 0; i < count; i++)
        {
            deathsPerJump[i] = 0;
            if (likelihood.Deaths.Died[from + i])
            {
                var jump = likelihood.Cumulative[reached[i]] - likelihood.Cumulative[reached[i] - 1];
                deathsPerJump[i] = sets.HoldingExit(from + i).Length / jump;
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

    /// <summary>Adds ∫ x dM, which for each spell is z times the observed minus the expected Σ rᵏ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCovariates(RiskBlock block, int from, double[][] influence, SpellSums expected)
    {
        var patients = likelihood.Spells.Patient.AsSpan(block.FirstSpell, block.SpellCount);
        for (var k = 0; k < likelihood.Size; k++)
        {
            var (power, column) = Math.DivRem(k, likelihood.Columns.Length);
            var row = influence[k];
            var observedDeaths = likelihood.Deaths.Powers[power].AsSpan(block.FirstSpell);
            var expectedDeaths = expected.BySpell[power];
            var z = likelihood.Columns[column].AsSpan(block.FirstSpell);
            for (var spell = 0; spell < patients.Length; spell++)
            {
                row[patients[spell] - from] += (observedDeaths[spell] - expectedDeaths[spell]) * z[spell];
            }
        }
    }
}
