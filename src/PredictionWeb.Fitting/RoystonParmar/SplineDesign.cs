using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>
/// The standardised columns of one spline fit, and the derivatives in log time of those that have one, at the events.
/// </summary>
public sealed class SplineDesign
{
    /// <summary>The column of log time itself, which follows the intercept.</summary>
    public const int LogTimeColumn = 1;

    private const int InterceptColumn = 0;
    private const double LowestStartSurvival = 1e-6;
    private const double HighestStartSurvival = 1 - 1e-9;

    private readonly List<StandardColumn> standard = [];
    private readonly List<double[]> slopes = [];
    private readonly List<int> slopeColumns = [];
    private readonly List<double[]> atEntry = [];

    /// <summary>The positions of the patients who entered after time 0, and the logs of their entry times.</summary>
    private readonly int[] late;
    private readonly double[] logEntry;
    private readonly double yearsObserved;

    public SplineDesign(
        Cohort cohort,
        double[] logTime,
        bool[] events,
        Design design,
        double[] knots,
        TimeVaryingEffect[] timeVarying
    )
    {
        LogTime = logTime;
        Events = events;
        EventPositions = [.. Enumerable.Range(0, events.Length).Where(i => events[i])];
        late = cohort.Entry is { } entry ? [.. Enumerable.Range(0, entry.Length).Where(i => entry[i] > 0)] : [];
        logEntry = Array.ConvertAll(late, i => Math.Log(cohort.Entry![i]));
        yearsObserved = Vectors.Sum(cohort.Time) - Vectors.Sum(cohort.Entry);

        AddSpline(knots, multiplier: null);
        standard.AddRange(design.Standard);
        atEntry.AddRange(design.Columns.Select(column => Variable.Gather(column, late)));
        foreach (var effect in timeVarying)
        {
            var columns = cohort[effect.Covariate].RawColumns();
            foreach (var column in columns.Take(effect.Columns(columns.Length)))
            {
                AddSpline(effect.Knots, column);
            }
        }

        Columns = [Vectors.Filled(logTime.Length, 1), .. standard.Select(column => column.Values)];
        EntryColumns = [Vectors.Filled(late.Length, 1), .. atEntry];
        Slopes = [.. slopes];
        SlopeColumns = [.. slopeColumns];
        var terms = SplineFit.Terms(knots, design.Terms, timeVarying, name => cohort[name].Covariate);
        Parameters = new(terms, Parameterisation.Unstandardise(standard));
    }

    public double[] LogTime { get; }

    public bool[] Events { get; }

    public int[] EventPositions { get; }

    public double[][] Columns { get; }

    /// <summary>The same columns at the time of entry, for the patients who entered late.</summary>
    public double[][] EntryColumns { get; }

    /// <summary>As <c>Slopes[k][event]</c>, for the column <c>SlopeColumns[k]</c>.</summary>
    public double[][] Slopes { get; }

    public int[] SlopeColumns { get; }

    public Parameterisation Parameters { get; }

    /// <summary>
    /// The standardised coefficients of a constant hazard, or of the nearest thing to it on another scale.
    /// </summary>
    public double[] ExponentialStart(SurvivalScale scale)
    {
        var rate = EventPositions.Length / yearsObserved;
        var logTime = standard[0];
        var survivalAtMean = Math.Exp(-rate * Math.Exp(logTime.Mean));
        var start = new double[Columns.Length];
        start[InterceptColumn] = scale.Link(Math.Clamp(survivalAtMean, LowestStartSurvival, HighestStartSurvival));
        start[LogTimeColumn] = logTime.Scale;
        return start;
    }

    /// <summary>The standard deviation by which a column other than the intercept was divided.</summary>
    public double ScaleOf(int column) => standard[column - 1].Scale;

    /// <summary>Adds the columns of a spline in log time, times a covariate's column if one is given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSpline(double[] knots, double[]? multiplier)
    {
        var width = knots.Length - 1;
        var values = Matrix.Zero(width, LogTime.Length);
        var derivatives = Matrix.Zero(width, EventPositions.Length);
        Span<double> basis = stackalloc double[width];
        Span<double> basisDerivative = stackalloc double[width];
        var eventsBefore = 0;
        for (var i = 0; i < LogTime.Length; i++)
        {
            var isNewTime = i == 0 || LogTime[i] != LogTime[i - 1];
            if (isNewTime)
            {
                RestrictedCubic.Evaluate(LogTime[i], knots, basis, basisDerivative);
            }

            var factor = multiplier?[i] ?? 1;
            for (var k = 0; k < width; k++)
            {
                values[k][i] = basis[k] * factor;
                if (Events[i])
                {
                    derivatives[k][eventsBefore] = basisDerivative[k] * factor;
                }
            }

            eventsBefore += Events[i] ? 1 : 0;
        }

        for (var k = 0; k < width; k++)
        {
            var column = StandardColumn.InPlace(values[k]).Invertible();
            var slope = new double[EventPositions.Length];
            Vectors.Add(slope, 1 / column.Scale, derivatives[k]);
            standard.Add(column);
            slopes.Add(slope);

            // The intercept comes first, so the count is the index of the column just added.
            slopeColumns.Add(standard.Count);
        }

        AddSplineAtEntry(knots, multiplier);
    }

    /// <summary>The columns that were just added, at the times of entry and on the same standardised scale.</summary>
    private void AddSplineAtEntry(double[] knots, double[]? multiplier)
    {
        var added = standard[^(knots.Length - 1)..];
        var values = Matrix.Zero(added.Count, late.Length);
        var basis = new double[added.Count];
        for (var i = 0; i < late.Length; i++)
        {
            RestrictedCubic.Evaluate(logEntry[i], knots, basis);
            var factor = multiplier?[late[i]] ?? 1;
            for (var k = 0; k < added.Count; k++)
            {
                values[k][i] = (basis[k] * factor - added[k].Mean) / added[k].Scale;
            }
        }

        atEntry.AddRange(values);
    }
}
