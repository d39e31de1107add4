namespace PredictionWeb.Inference.Landmark;

/// <summary>
/// Each cause's cumulative incidence over one window, Σ S(t-) (1 - exp(-dΛ)) dΛ_k / dΛ. The sum is exact both for
/// jumps and for hazards that are constant within each step, and with exp(-Σ dΛ) it makes 1.
/// </summary>
internal sealed class WindowIncidence
{
    private readonly WindowHazard[] hazards;
    private readonly double[] baselineAtStart;

    /// <summary>
    /// The patient's cumulative hazard of each cause, from the start of the window to the present step.
    /// </summary>
    private readonly double[] passed;
    private readonly double[] increments;
    private double survival = 1;

    /// <summary>The baselines of all <paramref name="hazards"/> have the same times.</summary>
    public WindowIncidence(WindowHazard[] hazards, double from, double to, bool withSlopes)
    {
        this.hazards = hazards;
        baselineAtStart = Array.ConvertAll(hazards, hazard => hazard.Baseline.At(from));
        passed = new double[hazards.Length];
        increments = new double[hazards.Length];
        Values = new double[hazards.Length];
        Slopes = withSlopes ? Array.ConvertAll(hazards, _ => new double[hazards.Length]) : null;

        var times = hazards[0].Baseline.Times;
        var end = Times.CountUpTo(times, to);
        for (var step = Times.CountUpTo(times, from); step < end; step++)
        {
            for (var cause = 0; cause < hazards.Length; cause++)
            {
                var baseline = hazards[cause].Baseline.Cumulative[step] - baselineAtStart[cause];
                increments[cause] = Math.Max(hazards[cause].Risk * baseline - passed[cause], 0);
            }

            AddStep();
        }

        // A smooth baseline goes on rising between its last time in the window and the end of the window.
        for (var cause = 0; cause < hazards.Length; cause++)
        {
            increments[cause] = Math.Max(hazards[cause].Total - passed[cause], 0);
        }

        AddStep();
    }

    public double[] Values { get; }

    /// <summary>
    /// The derivative of each incidence in the log of each hazard, as <c>Slopes[incidence][hazard]</c>.
    /// </summary>
    public double[][]? Slopes { get; }

    private void AddStep()
    {
        var total = 0.0;
        foreach (var increment in increments)
        {
            total += increment;
        }

        if (total == 0)
        {
            return;
        }

        var survivalAfter = survival * Math.Exp(-total);
        var fall = survival - survivalAfter;
        for (var cause = 0; cause < hazards.Length; cause++)
        {
            var share = increments[cause] / total;
            Values[cause] += fall * share;
            if (Slopes is null)
            {
                continue;
            }

            Slopes[cause][cause] += fall * share;
            for (var other = 0; other < hazards.Length; other++)
            {
                var slopeOfFall = survivalAfter * increments[other] - fall * passed[other];
                Slopes[cause][other] += share * (slopeOfFall - fall * increments[other] / total);
            }
        }

        survival = survivalAfter;
        for (var cause = 0; cause < hazards.Length; cause++)
        {
            passed[cause] += increments[cause];
        }
    }
}
