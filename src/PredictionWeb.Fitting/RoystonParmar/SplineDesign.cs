using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>The standardised columns of one spline fit, and the derivatives in log time of those that have one, at the events.</summary>
public sealed class SplineDesign
{
    private readonly List<StandardColumn> standard = [];
    private readonly List<double[]> slopes = [];
    private readonly List<int> sloped = [];

    public SplineDesign(
        Cohort cohort,
        double[] logTime,
        bool[] events,
        Design design,
        double[] knots,
        TimeVaryingEffect[] timeVarying
    )
    {
        (LogTime, Events) = (logTime, events);
        EventPositions = [.. Enumerable.Range(0, events.Length).Where(i => events[i])];
        AddSpline(knots, null);
        standard.AddRange(design.Standard);
        foreach (var effect in timeVarying)
        {
            Array.ForEach(cohort[effect.Covariate].RawColumns(), column => AddSpline(effect.Knots, column));
        }

        Columns = [Vectors.Filled(logTime.Length, 1), .. standard.Select(column => column.Values)];
        (Slopes, Sloped) = ([.. slopes], [.. sloped]);
        Parameters = new(
            SplineFit.Terms(knots, design.Terms, timeVarying, name => cohort[name].Covariate),
            Parameterisation.Unstandardise(standard)
        );
    }

    public double[] LogTime { get; }

    public bool[] Events { get; }

    public int[] EventPositions { get; }

    public double[][] Columns { get; }

    /// <summary>As <c>Slopes[k][event]</c>, for the column <c>Sloped[k]</c>.</summary>
    public double[][] Slopes { get; }

    public int[] Sloped { get; }

    public Parameterisation Parameters { get; }

    /// <summary>The standardised coefficients of a constant hazard, or of the nearest thing to it on another scale.</summary>
    public double[] ExponentialStart(SurvivalScale scale, double rate)
    {
        var start = new double[Columns.Length];
        (start[0], start[1]) = (
            scale.Link(Math.Clamp(Math.Exp(-rate * Math.Exp(standard[0].Mean)), 1e-6, 1 - 1e-9)),
            standard[0].Scale
        );
        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSpline(double[] knots, double[]? factor)
    {
        var width = knots.Length - 1;
        var (values, rises) = (Matrix.Zero(width, LogTime.Length), Matrix.Zero(width, EventPositions.Length));
        Span<double> value = stackalloc double[width],
            rise = stackalloc double[width];
        for (int i = 0, seen = 0; i < LogTime.Length; seen += Events[i++] ? 1 : 0)
        {
            if (i == 0 || LogTime[i] != LogTime[i - 1])
            {
                RestrictedCubic.Evaluate(LogTime[i], knots, value, rise);
            }

            for (var k = 0; k < width; k++)
            {
                values[k][i] = value[k] * (factor?[i] ?? 1);
                if (Events[i])
                {
                    rises[k][seen] = rise[k] * (factor?[i] ?? 1);
                }
            }
        }

        for (var k = 0; k < width; k++)
        {
            standard.Add(StandardColumn.InPlace(values[k]).Invertible());
            sloped.Add(standard.Count);
            slopes.Add(new double[EventPositions.Length]);
            Vectors.Add(slopes[^1], 1 / standard[^1].Scale, rises[k]);
        }
    }
}
