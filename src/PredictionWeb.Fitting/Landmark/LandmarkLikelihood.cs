using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Breslow's partial likelihood of the supermodel, over x = (1, z) ⊗ (1, r, r²). The baseline absorbs the first
/// coefficient, which callers hold at 0.
/// </summary>
public sealed class LandmarkLikelihood
{
    private readonly double[] observed;
    private readonly double[][] inWindow;

    public LandmarkLikelihood(RiskSets sets, double[][] design, int degree)
    {
        (Sets, Degree, Columns) = (sets, degree, [Vectors.Filled(sets.Died.Length, 1), .. design]);
        (inWindow, DeathPowers) = (Matrix.Zero(degree + 1, Patients), Matrix.Zero(degree + 1, Patients));
        var died = Array.ConvertAll(sets.Died, own => own ? 1.0 : 0);
        foreach (var set in sets.All)
        {
            Vectors.AddPowers(DeathPowers, set.First, set.Landmark / sets.Span, died.AsSpan(set.First..set.Beyond));
        }

        observed = [.. DeathPowers.SelectMany(power => Columns.Select(column => Vectors.Dot(power, column)))];
        Deaths = new double[sets.DeathTimes.Length];
        for (var death = 0; death < Deaths.Length; death++)
        {
            Deaths[death] = Vectors.Sum(
                DeathPowers[0]
                    .AsSpan(
                        sets.FirstAtRisk[death]..(death + 1 < Deaths.Length ? sets.FirstAtRisk[death + 1] : Patients)
                    )
            );
        }

        (Means, Risk, Cumulative) = (
            Matrix.Zero(Size, Deaths.Length),
            new double[Deaths.Length],
            new double[Deaths.Length + 1]
        );
    }

    public RiskSets Sets { get; }

    public int Degree { get; }

    public double[][] Columns { get; }

    public int Patients => Columns[0].Length;

    public int Size => Columns.Length * (Degree + 1);

    /// <summary>Σ rᵏ over the windows in which each patient died.</summary>
    public double[][] DeathPowers { get; }

    /// <summary>The deaths at each death time, counted once for each window that holds it.</summary>
    public double[] Deaths { get; }

    /// <summary>After <see cref="Sweep"/>: the total risk at each death time.</summary>
    public double[] Risk { get; }

    /// <summary>After <see cref="Sweep"/>: the risk-weighted mean of x, as <c>Means[coefficient][death time]</c>.</summary>
    public double[][] Means { get; }

    /// <summary>After <see cref="Sweep"/>: the baseline's cumulative hazard after so many death times.</summary>
    public double[] Cumulative { get; }

    public Objective? Evaluate(double[] theta)
    {
        if (!Sweep(theta))
        {
            return null;
        }

        var square = Columns.Length * Columns.Length;
        var information = CrossProducts.OverPowers(Blocks.Sum(Patients, (2 * Degree + 1) * square, () =>
            {
                var (block, expected, scratch) = (
                    new RiskBlock(this, theta),
                    Matrix.Zero(2 * Degree + 1, Blocks.Size),
                    Matrix.Zero(Columns.Length, Blocks.Size)
                );
                return (from, count, sum) =>
                {
                    block.MoveTo(from, count);
                    Matrix.Clear(expected);
                    foreach (var set in Sets.All)
                    {
                        var deaths = block.Expected(set, block.Risks(set));
                        Vectors.AddPowers(expected, count - deaths.Length, set.Landmark / Sets.Span, deaths);
                    }

                    for (var power = 0; power < expected.Length; power++)
                    {
                        CrossProducts.AddWeighted(
                            Columns,
                            from,
                            expected[power].AsSpan(0, count),
                            scratch,
                            sum.AsSpan(power * square)
                        );
                    }
                };
            }), Columns.Length, Degree);
        foreach (var (row, between) in information.Zip(CrossProducts.Of(Means, Deaths.Length, Deaths)))
        {
            Vectors.Add(row, -1, between);
        }

        var value = Vectors.Dot(observed, theta) - Vectors.Dot(Deaths, Array.ConvertAll(Risk, Math.Log));
        return new(value, [.. observed.Zip(Means, (sum, mean) => sum - Vectors.Dot(Deaths, mean))], information);
    }

    /// <summary>Sums the risk sets at every death time; false where the risks overflow.</summary>
    public bool Sweep(double[] theta)
    {
        var totals = WindowTotals(theta);
        Cores.Map(Size, coefficient => RunBackwards(coefficient, totals));
        Means[0].CopyTo(Risk, 0);
        var inverse = Array.ConvertAll(Risk, risk => 1 / risk);
        Array.ForEach(Means, mean => Vectors.Multiply(mean, inverse, mean));
        for (var death = 0; death < Deaths.Length; death++)
        {
            Cumulative[death + 1] = Cumulative[death] + Deaths[death] * inverse[death];
        }

        return Array.TrueForAll(Risk, risk => risk > 0 && double.IsFinite(risk));
    }

    /// <summary>
    /// Σ risk × column for each landmark, over those whose follow-up ends in its window and over those who outlive it.
    /// Leaves in <see cref="inWindow"/> each patient's Σ risk × rᵏ over the windows that hold the end of follow-up.
    /// </summary>
    private double[] WindowTotals(double[] theta) => Blocks.Sum(Patients, 2 * Sets.All.Length * Columns.Length, () =>
        {
            var block = new RiskBlock(this, theta);
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                foreach (var power in inWindow)
                {
                    power.AsSpan(from, count).Clear();
                }

                for (var j = 0; j < Sets.All.Length; j++)
                {
                    var risks = block.Risks(Sets.All[j]);
                    var first = from + count - risks.Length;
                    var inside = Math.Clamp(Sets.All[j].Beyond - first, 0, risks.Length);
                    Vectors.AddPowers(inWindow, first, Sets.All[j].Landmark / Sets.Span, risks[..inside]);
                    for (var column = 0; column < Columns.Length && !risks.IsEmpty; column++)
                    {
                        sum[2 * (j * Columns.Length + column)] += Vectors.Dot(
                            risks[..inside],
                            Columns[column].AsSpan(first)
                        );
                        sum[2 * (j * Columns.Length + column) + 1] += Vectors.Dot(
                            risks[inside..],
                            Columns[column].AsSpan(first + inside)
                        );
                    }
                }
            };
        });

    /// <summary>Going back in time, a landmark's survivors enter at s + w, its other patients at their own times, and all leave at s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RunBackwards(int coefficient, double[] totals)
    {
        var (power, column) = Math.DivRem(coefficient, Columns.Length);
        var (sets, risks, values, sums) = (Sets.All, inWindow[power], Columns[column], Means[coefficient]);
        var (entering, leaving, end, sum) = (sets.Length - 1, sets.Length - 1, sets[^1].Beyond, 0.0);
        double Total(int j, int part) =>
            Math.Pow(sets[j].Landmark / Sets.Span, power) * totals[2 * (j * Columns.Length + column) + part];
        for (var death = sums.Length - 1; death >= 0; death--)
        {
            for (; entering >= 0 && sets[entering].EndDeath > death; entering--)
            {
                sum += Total(entering, 1);
            }

            var first = Sets.FirstAtRisk[death];
            sum += Vectors.Dot(risks.AsSpan(first..end), values.AsSpan(first));
            for (end = first; leaving >= 0 && sets[leaving].FirstDeath > death; leaving--)
            {
                sum -= Total(leaving, 0) + Total(leaving, 1);
            }

            sums[death] = sum;
        }

        return sum;
    }
}

/// <summary>The risks of one block of patients, a landmark at a time. A landmark's patients are the last of the block.</summary>
public sealed class RiskBlock(LandmarkLikelihood likelihood, double[] theta)
{
    private readonly double[][] parts = Matrix.Zero(likelihood.Degree + 1, Blocks.Size);
    private readonly double[] risks = new double[Blocks.Size];
    private readonly double[] expected = new double[Blocks.Size];
    private int start;
    private int length;

    public void MoveTo(int from, int count)
    {
        (start, length) = (from, count);
        for (var power = 0; power < parts.Length; power++)
        {
            Vectors.Combine(
                likelihood.Columns,
                from,
                theta.AsSpan(power * likelihood.Columns.Length),
                parts[power].AsSpan(0, count)
            );
        }
    }

    public Span<double> Risks(RiskSet set)
    {
        var (r, skipped) = (set.Landmark / likelihood.Sets.Span, Math.Clamp(set.First - start, 0, length));
        var own = risks.AsSpan(0, length - skipped);
        Vectors.Combine(parts, skipped, [1, r, r * r], own);
        Vectors.Exp(own);
        return own;
    }

    /// <summary>Each patient's risk times the baseline hazard over the time at risk in the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Expected(RiskSet set, ReadOnlySpan<double> own)
    {
        var (cumulative, before) = (likelihood.Cumulative, likelihood.Cumulative[set.FirstDeath]);
        var reached = likelihood.Sets.DeathsUpTo.AsSpan(start + length - own.Length, own.Length);
        for (var i = 0; i < own.Length; i++)
        {
            expected[i] = own[i] * (cumulative[Math.Min(reached[i], set.EndDeath)] - before);
        }

        return expected.AsSpan(0, own.Length);
    }
}
