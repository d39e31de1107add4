using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Breslow's partial likelihood of the supermodel, over x = (1, z) ⊗ (1, r, r²). The baseline absorbs the first
/// coefficient, which callers hold at 0.
/// </summary>
public sealed class LandmarkLikelihood
{
    // The two kinds of patient in a landmark's risk set, whose totals are kept apart.
    private const int EndsInWindow = 0;
    private const int OutlivesWindow = 1;
    private const int PatientKinds = 2;

    /// <summary>Σ x over deaths and the windows that hold them.</summary>
    private readonly double[] observed;

    /// <summary>Each patient's Σ risk × rᵏ over the windows that hold the end of follow-up.</summary>
    private readonly double[][] riskAtExit;

    public LandmarkLikelihood(RiskSets sets, double[][] design, int degree)
    {
        Sets = sets;
        Degree = degree;
        Columns = [Vectors.Filled(sets.Died.Length, 1), .. design];
        riskAtExit = Matrix.Zero(degree + 1, Patients);

        DeathPowers = Matrix.Zero(degree + 1, Patients);
        var deathIndicators = Array.ConvertAll(sets.Died, died => died ? 1.0 : 0);
        foreach (var set in sets.All)
        {
            Vectors.AddPowers(DeathPowers, set.First, sets.Scaled(set), deathIndicators.AsSpan(set.First..set.Beyond));
        }

        observed = [.. DeathPowers.SelectMany(power => Columns.Select(column => Vectors.Dot(power, column)))];
        Deaths = new double[sets.DeathTimes.Length];
        for (var death = 0; death < Deaths.Length; death++)
        {
            Deaths[death] = Vectors.Sum(DeathPowers[0].AsSpan(sets.ExitingFrom(death)));
        }

        Means = Matrix.Zero(Size, Deaths.Length);
        Risk = new double[Deaths.Length];
        Cumulative = new double[Deaths.Length + 1];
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

    /// <summary>After <see cref="SumRiskSets"/>: the total risk at each death time.</summary>
    public double[] Risk { get; }

    /// <summary>
    /// After <see cref="SumRiskSets"/>: the risk-weighted mean of x, as <c>Means[coefficient][death time]</c>.
    /// </summary>
    public double[][] Means { get; }

    /// <summary>After <see cref="SumRiskSets"/>: the baseline's cumulative hazard after so many death times.</summary>
    public double[] Cumulative { get; }

    public Objective? Evaluate(double[] theta)
    {
        if (!SumRiskSets(theta))
        {
            return null;
        }

        var logRisk = Array.ConvertAll(Risk, Math.Log);
        var value = Vectors.Dot(observed, theta) - Vectors.Dot(Deaths, logRisk);
        double[] gradient = [.. observed.Zip(Means, (sum, mean) => sum - Vectors.Dot(Deaths, mean))];
        var information = ExpectedProducts(theta);
        Matrix.Add(information, -1, CrossProducts.Of(Means, Deaths.Length, Deaths));
        return new(value, gradient, information);
    }

    /// <summary>Sums the risk sets at every death time; false where the risks overflow.</summary>
    public bool SumRiskSets(double[] theta)
    {
        var totals = WindowTotals(theta);
        Cores.Map(Size, coefficient => SumBackwards(coefficient, totals));

        // The first column is the constant, so its sum is the total risk.
        Means[0].CopyTo(Risk, 0);
        var inverseRisk = Array.ConvertAll(Risk, risk => 1 / risk);
        foreach (var mean in Means)
        {
            Vectors.Multiply(mean, inverseRisk, mean);
        }

        for (var death = 0; death < Deaths.Length; death++)
        {
            Cumulative[death + 1] = Cumulative[death] + Deaths[death] * inverseRisk[death];
        }

        return Array.TrueForAll(Risk, risk => risk > 0 && double.IsFinite(risk));
    }

    /// <summary>Σ x x' over patients and landmarks, weighted by the expected deaths in each window.</summary>
    private double[][] ExpectedProducts(double[] theta)
    {
        var squareLength = Columns.Length * Columns.Length;
        var powers = 2 * Degree + 1;

        BlockSum Worker()
        {
            var block = new RiskBlock(this, theta);
            var expected = Matrix.Zero(powers, Blocks.Size);
            var scratch = Matrix.Zero(Columns.Length, Blocks.Size);
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                Matrix.Clear(expected);
                foreach (var set in Sets.All)
                {
                    var deaths = block.Expected(set, block.Risks(set));
                    Vectors.AddPowers(expected, count - deaths.Length, Sets.Scaled(set), deaths);
                }

                for (var power = 0; power < powers; power++)
                {
                    var weights = expected[power].AsSpan(0, count);
                    CrossProducts.AddWeighted(Columns, from, weights, scratch, sum.AsSpan(power * squareLength));
                }
            };
        }

        var squares = Blocks.Sum(Patients, powers * squareLength, Worker);
        return CrossProducts.OverPowers(squares, Columns.Length, Degree);
    }

    /// <summary>
    /// Σ risk × column for each landmark and kind of patient, laid out by <see cref="TotalIndex"/>. Also fills
    /// <see cref="riskAtExit"/>.
    /// </summary>
    private double[] WindowTotals(double[] theta)
    {
        BlockSum Worker()
        {
            var block = new RiskBlock(this, theta);
            return (from, count, sum) => AddWindowTotals(block, from, count, sum);
        }

        return Blocks.Sum(Patients, PatientKinds * Sets.All.Length * Columns.Length, Worker);
    }

    private void AddWindowTotals(RiskBlock block, int from, int count, double[] totals)
    {
        block.MoveTo(from, count);
        foreach (var power in riskAtExit)
        {
            power.AsSpan(from, count).Clear();
        }

        for (var landmark = 0; landmark < Sets.All.Length; landmark++)
        {
            var set = Sets.All[landmark];
            var risks = block.Risks(set);
            if (risks.IsEmpty)
            {
                continue;
            }

            var first = from + count - risks.Length;
            var exiting = Math.Clamp(set.Beyond - first, 0, risks.Length);
            Vectors.AddPowers(riskAtExit, first, Sets.Scaled(set), risks[..exiting]);
            for (var column = 0; column < Columns.Length; column++)
            {
                var values = Columns[column].AsSpan(first);
                totals[TotalIndex(landmark, column, EndsInWindow)] += Vectors.Dot(risks[..exiting], values);
                totals[TotalIndex(landmark, column, OutlivesWindow)] += Vectors.Dot(
                    risks[exiting..],
                    values[exiting..]
                );
            }
        }
    }

    private int TotalIndex(int landmark, int column, int kind) =>
        PatientKinds * (landmark * Columns.Length + column) + kind;

    /// <summary>
    /// Writes Σ risk × x at each death time to <see cref="Means"/>. Going back in time, a landmark's survivors enter
    /// at s + w, its other patients at their exits, and all leave at s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumBackwards(int coefficient, double[] totals)
    {
        var (power, column) = Math.DivRem(coefficient, Columns.Length);
        var sets = Sets.All;
        var risks = riskAtExit[power];
        var values = Columns[column];
        var sums = Means[coefficient];

        double WindowTotal(int landmark, int kind) =>
            Math.Pow(Sets.Scaled(sets[landmark]), power) * totals[TotalIndex(landmark, column, kind)];

        var nextToEnter = sets.Length - 1;
        var nextToLeave = sets.Length - 1;
        var firstEntered = sets[^1].Beyond;
        var riskSum = 0.0;
        for (var death = sums.Length - 1; death >= 0; death--)
        {
            while (nextToEnter >= 0 && sets[nextToEnter].EndDeath > death)
            {
                riskSum += WindowTotal(nextToEnter, OutlivesWindow);
                nextToEnter--;
            }

            var firstAtRisk = Sets.FirstAtRisk[death];
            riskSum += Vectors.Dot(risks.AsSpan(firstAtRisk..firstEntered), values.AsSpan(firstAtRisk));
            firstEntered = firstAtRisk;

            while (nextToLeave >= 0 && sets[nextToLeave].FirstDeath > death)
            {
                riskSum -= WindowTotal(nextToLeave, EndsInWindow) + WindowTotal(nextToLeave, OutlivesWindow);
                nextToLeave--;
            }

            sums[death] = riskSum;
        }

        return riskSum;
    }
}
