namespace PredictionWeb.Fitting.Estimators;

/// <summary>G, the Kaplan-Meier estimate of staying uncensored. At a tie, events leave the risk set first.</summary>
public sealed class CensoringCurve
{
    private readonly double[] times;
    private readonly double[] values;

    /// <summary>From ascending follow-up times with exact ties, where cause 0 is censoring.</summary>
    public CensoringCurve(double[] time, int[] cause, double[]? entry = null)
    {
        var table = new RiskTable(time, cause, entry);
        var steps = new List<double>();
        var levels = new List<double> { 1 };
        BeforeEach = new double[time.Length];
        for (var step = 0; step < table.Steps; step++)
        {
            BeforeEach.AsSpan(table.First[step], table.Leaving(step)).Fill(levels[^1]);
            var censored = table.Leaving(step) - table.Events[step];
            if (censored > 0)
            {
                var atRisk = table.AtRisk[step] - table.Events[step];
                steps.Add(table.Time[step]);
                levels.Add(levels[^1] * (1 - (double)censored / atRisk));
            }
        }

        times = [.. steps];
        values = [.. levels];
    }

    /// <summary>G(U-) at each patient's own follow-up.</summary>
    public double[] BeforeEach { get; }

    /// <summary>The median potential follow-up, if the curve falls that far.</summary>
    public double? Median => FirstBelow(0.5 + Times.Tolerance);

    /// <summary>G(t-).</summary>
    public double Before(double time) => values[Times.CountBefore(times, time)];

    /// <summary>G(t).</summary>
    public double At(double time) => values[Times.CountUpTo(times, time)];

    /// <summary>The time at which G first falls below a level.</summary>
    public double? FirstBelow(double level)
    {
        var step = Array.FindIndex(values, value => value < level);
        return step > 0 ? times[step - 1] : null;
    }
}
