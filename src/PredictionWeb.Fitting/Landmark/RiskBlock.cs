using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The risks of one block of patients, a landmark at a time. A landmark's patients are the last of the block.
/// </summary>
public sealed class RiskBlock(LandmarkLikelihood likelihood, double[] theta)
{
    private readonly double[][] predictorByPower = Matrix.Zero(likelihood.Degree + 1, Blocks.Size);
    private readonly double[] riskBuffer = new double[Blocks.Size];
    private readonly double[] expected = new double[Blocks.Size];
    private int start;
    private int length;

    public void MoveTo(int from, int count)
    {
        start = from;
        length = count;
        for (var power = 0; power < predictorByPower.Length; power++)
        {
            var coefficients = theta.AsSpan(power * likelihood.Columns.Length);
            Vectors.Combine(likelihood.Columns, from, coefficients, predictorByPower[power].AsSpan(0, count));
        }
    }

    /// <summary>exp(x'θ) of the block's patients who are at risk at the landmark.</summary>
    public Span<double> Risks(RiskSet set)
    {
        var r = likelihood.Sets.Scaled(set);
        var notAtRisk = Math.Clamp(set.First - start, 0, length);
        var risks = riskBuffer.AsSpan(0, length - notAtRisk);
        Vectors.Combine(predictorByPower, notAtRisk, [1, r, r * r], risks);
        Vectors.Exp(risks);
        return risks;
    }

    /// <summary>Each patient's risk times the baseline hazard over the time at risk in the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Expected(RiskSet set, ReadOnlySpan<double> risks)
    {
        var cumulative = likelihood.Cumulative;
        var atLandmark = cumulative[set.FirstDeath];
        var reached = likelihood.Sets.DeathsUpTo.AsSpan(start + length - risks.Length, risks.Length);
        for (var i = 0; i < risks.Length; i++)
        {
            expected[i] = risks[i] * (cumulative[Math.Min(reached[i], set.EndDeath)] - atLandmark);
        }

        return expected.AsSpan(0, risks.Length);
    }
}
