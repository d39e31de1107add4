using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Breslow's partial likelihood of the supermodel, over x = (1, z) ⊗ (1, r, r²). The baseline absorbs the first
/// coefficient, which callers hold at 0.
/// </summary>
public sealed class LandmarkLikelihood
{
    // The kinds of patient in a landmark's risk set whose totals are kept. The third overlaps with the other two.
    private const int EndsInWindow = 0;
    private const int OutlivesWindow = 1;
    private const int EntersInWindow = 2;
    private const int PatientKinds = 3;

    /// <summary>Σ x over deaths and the windows that hold them.</summary>
    private readonly double[] observed;

    /// <summary>Each spell's Σ risk × rᵏ over the windows that hold the end of follow-up.</summary>
    private readonly double[][] riskAtExit;

    /// <summary>The same over the windows that hold the entry. The rows are empty without delayed entry.</summary>
    private readonly double[][] riskAtEntry;

    /// <param name="design">One value for each spell.</param>
    /// <param name="cause">The cause whose hazard is modelled; null for any.</param>
    public LandmarkLikelihood(RiskSets sets, Spells spells, double[][] design, int degree, int? cause = null)
    {
        Sets = sets;
        Spells = spells;
        Degree = degree;
        Deaths = new(sets, spells, cause);
        Columns = [Vectors.Filled(spells.Count, 1), .. design];
        MostSpellsInBlock = Enumerable.Range(0, Patients / Blocks.Size + 1).Max(SpellsInBlock);
        riskAtExit = Matrix.Zero(degree + 1, spells.Count);
        riskAtEntry = Matrix.Zero(degree + 1, HasDelayedEntry ? spells.Count : 0);
        var deathPowers = Deaths.Powers.Take(degree + 1);
        observed = [.. deathPowers.SelectMany(power => Columns.Select(column => Vectors.Dot(power, column)))];
        Means = Matrix.Zero(Size, sets.DeathTimes.Length);
        Risk = new double[sets.DeathTimes.Length];
        Cumulative = new double[sets.DeathTimes.Length + 1];
    }

    public RiskSets Sets { get; }

    public Spells Spells { get; }

    public StackedDeaths Deaths { get; }

    public int Degree { get; }

    public double[][] Columns { get; }

    public int Patients => Sets.Cohort.Count;

    public int MostSpellsInBlock { get; }

    public int Size => Columns.Length * (Degree + 1);

    /// <summary>After <see cref="SumRiskSets"/>: the total risk at each death time.</summary>
    public double[] Risk { get; }

    /// <summary>
    /// After <see cref="SumRiskSets"/>: the risk-weighted mean of x, as <c>Means[coefficient][death time]</c>.
    /// </summary>
    public double[][] Means { get; }

    /// <summary>After <see cref="SumRiskSets"/>: the baseline's cumulative hazard after so many death times.</summary>
    public double[] Cumulative { get; }

    private bool HasDelayedEntry => Sets.DeathsBeforeEntry is not null;

    public Objective? Evaluate(double[] theta)
    {
        if (!SumRiskSets(theta))
        {
            return null;
        }

        var deaths = Deaths.ByTime;
        var logRisk = Array.ConvertAll(Risk, Math.Log);
        var value = Vectors.Dot(observed, theta) - Vectors.Dot(deaths, logRisk);
        double[] gradient = [.. observed.Zip(Means, (sum, mean) => sum - Vectors.Dot(deaths, mean))];
        var information = ExpectedProducts(theta);
        Matrix.Add(information, -1, CrossProducts.Of(Means, deaths.Length, deaths));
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

        for (var death = 0; death < Risk.Length; death++)
        {
            Cumulative[death + 1] = Cumulative[death] + Deaths.ByTime[death] * inverseRisk[death];
        }

        return Array.TrueForAll(Risk, risk => risk > 0 && double.IsFinite(risk));
    }

    private int SpellsInBlock(int block) =>
        Spells.First[Math.Min((block + 1) * Blocks.Size, Patients)] - Spells.First[block * Blocks.Size];

    /// <summary>Σ x x' over spells and landmarks, weighted by the expected deaths in each window.</summary>
    private double[][] ExpectedProducts(double[] theta)
    {
        var squareLength = Columns.Length * Columns.Length;
        var powers = 2 * Degree + 1;

        BlockSum Worker()
        {
            var block = new RiskBlock(this, theta);
            var expected = block.NewSums(powers);
            var scratch = Matrix.Zero(Columns.Length, Blocks.Size);
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                for (var landmark = 0; landmark < Sets.All.Length; landmark++)
                {
                    var set = Sets.All[landmark];
                    var deaths = block.Expected(set, block.Risks(landmark));
                    expected.Add(count - deaths.Length, Sets.Scaled(set), deaths);
                }

                block.Finish();
                for (var done = 0; done < block.SpellCount; done += Blocks.Size)
                {
                    for (var power = 0; power < powers; power++)
                    {
                        var weights = expected
                            .BySpell[power]
                            .AsSpan(done, Math.Min(Blocks.Size, block.SpellCount - done));
                        var square = sum.AsSpan(power * squareLength);
                        CrossProducts.AddWeighted(Columns, block.FirstSpell + done, weights, scratch, square);
                    }
                }
            };
        }

        var squares = Blocks.Sum(Patients, powers * squareLength, Worker);
        return CrossProducts.OverPowers(squares, Columns.Length, Degree);
    }

    /// <summary>
    /// Σ risk × column for each landmark and kind of patient, laid out by <see cref="TotalIndex"/>. Also fills
    /// <see cref="riskAtExit"/> and <see cref="riskAtEntry"/>.
    /// </summary>
    private double[] WindowTotals(double[] theta)
    {
        BlockSum Worker()
        {
            var block = new RiskBlock(this, theta, withColumns: true);
            var atExit = block.NewSums(Degree + 1);
            var atEntry = block.NewSums(HasDelayedEntry ? Degree + 1 : 0);
            return (from, count, sum) =>
            {
                block.MoveTo(from, count);
                AddWindowTotals(block, count, atExit, atEntry, sum);
                block.Finish();
                Store(block, atExit, riskAtExit);
                Store(block, atEntry, riskAtEntry);
            };
        }

        return Blocks.Sum(Patients, PatientKinds * Sets.All.Length * Columns.Length, Worker);
    }

    private static void Store(RiskBlock block, SpellSums sums, double[][] ofAllSpells)
    {
        for (var power = 0; power < sums.BySpell.Length; power++)
        {
            Array.Copy(sums.BySpell[power], 0, ofAllSpells[power], block.FirstSpell, block.SpellCount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWindowTotals(RiskBlock block, int count, SpellSums atExit, SpellSums atEntry, double[] totals)
    {
        for (var landmark = 0; landmark < Sets.All.Length; landmark++)
        {
            var set = Sets.All[landmark];
            var risks = block.Risks(landmark);
            if (risks.IsEmpty)
            {
                continue;
            }

            var first = count - risks.Length;
            var exiting = block.Exiting(set, risks.Length);
            var entering = block.OfLateEntrants(set, risks);
            atExit.Add(first, Sets.Scaled(set), risks[..exiting]);
            atEntry.Add(first, Sets.Scaled(set), entering);
            for (var column = 0; column < Columns.Length; column++)
            {
                var values = block.Column(column, first);
                var byKind = totals.AsSpan(TotalIndex(landmark, column));
                byKind[EndsInWindow] += Vectors.Dot(risks[..exiting], values);
                byKind[OutlivesWindow] += Vectors.Dot(risks[exiting..], values[exiting..]);
                byKind[EntersInWindow] += entering.IsEmpty ? 0 : Vectors.Dot(entering, values);
            }
        }
    }

    private int TotalIndex(int landmark, int column) => PatientKinds * (landmark * Columns.Length + column);

    /// <summary>
    /// Writes Σ risk × x at each death time to <see cref="Means"/>. Going back in time, a landmark's survivors join
    /// at s + w and its other patients at their exits. Late entrants leave at their entries, and the others at s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumBackwards(int coefficient, double[] totals)
    {
        var (power, column) = Math.DivRem(coefficient, Columns.Length);
        var sets = Sets.All;
        var risks = riskAtExit[power];
        var values = Columns[column];
        var sums = Means[coefficient];
        SumLateEntrants(riskAtEntry[power], values, sums);

        double WindowTotal(int landmark, int kind) =>
            Math.Pow(Sets.Scaled(sets[landmark]), power) * totals[TotalIndex(landmark, column) + kind];

        var nextToJoin = sets.Length - 1;
        var nextToLeave = sets.Length - 1;
        var firstJoined = Spells.First[sets[^1].Beyond];
        var riskSum = 0.0;
        for (var death = sums.Length - 1; death >= 0; death--)
        {
            while (nextToJoin >= 0 && sets[nextToJoin].EndDeath > death)
            {
                riskSum += WindowTotal(nextToJoin, OutlivesWindow);
                nextToJoin--;
            }

            var firstAtRisk = Spells.First[Sets.FirstAtRisk[death]];
            riskSum += Vectors.Dot(risks.AsSpan(firstAtRisk..firstJoined), values.AsSpan(firstAtRisk));
            firstJoined = firstAtRisk;

            while (nextToLeave >= 0 && sets[nextToLeave].FirstDeath > death)
            {
                var everybody = WindowTotal(nextToLeave, EndsInWindow) + WindowTotal(nextToLeave, OutlivesWindow);
                riskSum -= everybody - WindowTotal(nextToLeave, EntersInWindow);
                nextToLeave--;
            }

            riskSum -= sums[death];
            sums[death] = riskSum;
        }

        return riskSum;
    }

    /// <summary>Writes, for each death time, Σ risk × value of those who enter between it and the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumLateEntrants(double[] risks, double[] values, double[] sums)
    {
        Array.Clear(sums);
        for (var spell = 0; spell < risks.Length; spell++)
        {
            if (risks[spell] != 0)
            {
                var lastMissed = Sets.DeathsBeforeEntry![Spells.Patient[spell]] - 1;
                sums[lastMissed] += risks[spell] * values[spell];
            }
        }
    }
}
