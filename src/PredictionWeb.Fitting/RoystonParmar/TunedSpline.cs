using MathNet.Numerics.Statistics;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Tuning;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>
/// One cause's spline under automatic tuning. The covariates' effects are penalised, and each linear effect may change
/// with log time.
/// </summary>
internal sealed class TunedSpline
{
    private const int UsualDf = 3;
    private const int MostDf = 6;
    private const int EventsPerDf = 10;

    /// <summary>With fewer events, the baseline too is shrunk, towards a constant hazard.</summary>
    private const int FewestEventsForFreeBaseline = 5;

    private readonly Cohort cohort;
    private readonly double[] logTime;
    private readonly int? cause;
    private readonly Design design;
    private readonly RoystonParmarOptions options;
    private readonly FitContext context;
    private readonly bool[] events;
    private readonly double[] logEventTimes;

    public TunedSpline(
        Cohort cohort,
        double[] logTime,
        int? cause,
        Design design,
        RoystonParmarOptions options,
        FitContext context
    )
    {
        this.cohort = cohort;
        this.logTime = logTime;
        this.cause = cause;
        this.design = design;
        this.options = options;
        this.context = context;
        events = cohort.Events(cause);
        logEventTimes = [.. logTime.Where((_, i) => events[i])];
    }

    private string EventsName => EventChecks.Describe(cohort, cause);

    /// <summary>A baseline that the events cannot determine is simplified until they can.</summary>
    public CauseFit Fit(List<Notice> notices)
    {
        EventChecks.NoteShrinkage(design.Variables, events, EventsName, notices);
        var fit = FitMostFlexible(options.Df ?? ChooseDf());
        var df = fit.Spline.Knots.Length - 1;
        if (df < options.Df)
        {
            var message = $"The {EventsName} are too few for a spline with df {options.Df}, so it has df {df}.";
            notices.Add(new(Notice.KnotsReduced, message));
        }

        return fit;
    }

    private CauseFit FitMostFlexible(int mostDf)
    {
        var hasShape = logEventTimes.Length >= FewestEventsForFreeBaseline && logEventTimes[0] < logEventTimes[^1];
        for (var df = hasShape ? mostDf : 0; df > 0; df--)
        {
            try
            {
                return FitWith(Quantiles.Knots(logEventTimes, df), shrinksBaseline: false);
            }
            catch (NoMaximumException)
            {
                continue;
            }
        }

        // A straight line does not depend on its knots.
        double[] anyKnots = [logEventTimes[0], logEventTimes[0] + 1];
        try
        {
            return FitWith(anyKnots, shrinksBaseline: true);
        }
        catch (NoMaximumException)
        {
            throw new RefusalException(
                $"The fit to the {EventsName} did not converge, even with a constant hazard. Check the recipe's 'time'."
            );
        }
    }

    /// <summary>
    /// Three degrees of freedom if the events allow, and more if they lower the BIC of a fit without covariates.
    /// </summary>
    private int ChooseDf()
    {
        var most = Math.Clamp(logEventTimes.Length / EventsPerDf, 1, MostDf);
        return most <= UsualDf ? most : Enumerable.Range(UsualDf, most - UsualDf + 1).MinBy(BaselineBic);
    }

    private double BaselineBic(int df)
    {
        var knots = Quantiles.Knots(logEventTimes, df);
        if (knots.Length <= df)
        {
            return double.PositiveInfinity;
        }

        var columns = new SplineDesign(cohort, logTime, events, Design.WithKnownEffects(cohort, []), knots, []);
        var likelihood = new SplineLikelihood(columns, options.Scale);
        try
        {
            var maximum = Newton.Maximise(
                likelihood.Evaluate,
                columns.ExponentialStart(options.Scale),
                context.Cancellation
            );
            return df * Math.Log(logEventTimes.Length) - 2 * maximum.Value;
        }
        catch (NoMaximumException)
        {
            return double.PositiveInfinity;
        }
    }

    private CauseFit FitWith(double[] knots, bool shrinksBaseline)
    {
        var varying = VaryingEffects(knots, withAutomatic: !shrinksBaseline);
        var columns = new SplineDesign(cohort, logTime, events, design, knots, varying);
        var likelihood = new SplineLikelihood(columns, options.Scale);
        var size = columns.Columns.Length;
        TunedTerm[] terms =
        [
            .. Enumerable.Range(0, knots.Length).Select(term => TunedTerm.Baseline(term, size)),
            .. TunedTerm.MainEffects(design, knots.Length, size),
            .. VaryingTerms(columns, knots.Length, varying),
        ];
        if (shrinksBaseline)
        {
            var slope = new double[size];
            slope[SplineDesign.LogTimeColumn] = columns.ScaleOf(SplineDesign.LogTimeColumn);
            terms[SplineDesign.LogTimeColumn] = new(PenaltyGroup.Linear, slope);
        }

        var start = columns.ExponentialStart(options.Scale);
        double[] FromStart(double[] change) => [.. start.Zip(change, (from, by) => from + by)];
        var fit = new PenalisedLikelihood(change => likelihood.Evaluate(FromStart(change)), terms).Maximise(
            context.Cancellation
        );
        var name = cause is { } number ? cohort.Outcome.Causes[number - 1].Name : "";
        var spline = new SplineFit(knots, varying, columns.Parameters.Estimates(FromStart(fit.Theta), fit.Bread));
        return new(spline, fit.LogLikelihood, new(name, fit.Penalties));
    }

    /// <summary>The recipe's time-varying effects, and a straight line in log time for every other covariate.</summary>
    private TimeVaryingEffect[] VaryingEffects(double[] baselineKnots, bool withAutomatic)
    {
        List<TimeVaryingEffect> effects = [];
        foreach (var covariate in design.Variables.Select(variable => variable.Covariate))
        {
            var given = Array.Find(options.TimeVarying, effect => effect.Covariate == covariate.Name);
            if (given is null && !withAutomatic)
            {
                continue;
            }

            var knots = Quantiles.Knots(logEventTimes, given?.Df ?? 1);
            effects.Add(
                new(covariate.Name, knots.Length > 1 ? knots : baselineKnots)
                {
                    LinearOnly = covariate.Groups() is null,
                }
            );
        }

        return [.. effects];
    }

    /// <summary>
    /// Each linear column times each column of its spline in log time, centred over the events. An effect that the
    /// recipe asked for is penalised only as lightly as the main effects.
    /// </summary>
    private IEnumerable<TunedTerm> VaryingTerms(SplineDesign columns, int firstMain, TimeVaryingEffect[] varying)
    {
        var next = firstMain + design.Width;
        foreach (var effect in varying)
        {
            var isGiven = Array.Exists(options.TimeVarying, given => given.Covariate == effect.Covariate);
            var moments = MomentsOverEvents(effect.Knots);
            foreach (var main in design.ColumnsOf(effect.Covariate).Where(column => TunedTerm.IsLinear(design, column)))
            {
                var mainScale = design.Standard[main].Scale;
                foreach (var (mean, weight) in moments)
                {
                    var perUnit = weight * TunedTerm.SpreadOf(design, main) / mainScale;
                    var direction = new double[columns.Columns.Length];
                    direction[next] = perUnit * columns.ScaleOf(next);
                    direction[firstMain + main] = -perUnit * mean * mainScale;
                    direction[SplineDesign.LogTimeColumn] =
                        effect.Knots.Length == 2
                            ? -perUnit * design.Standard[main].Mean * columns.ScaleOf(SplineDesign.LogTimeColumn)
                            : 0;
                    next++;
                    yield return new(isGiven ? PenaltyGroup.Linear : PenaltyGroup.Varying, direction);
                }
            }
        }
    }

    /// <summary>Each spline column's mean, and the weight that gives it the standard deviation of log time.</summary>
    private (double Mean, double Weight)[] MomentsOverEvents(double[] knots)
    {
        if (knots.Length == 2)
        {
            return [(Vectors.Sum(logEventTimes) / logEventTimes.Length, 1)];
        }

        var rows = Matrix.Zero(logEventTimes.Length, knots.Length - 1);
        foreach (var (row, time) in rows.Zip(logEventTimes))
        {
            RestrictedCubic.Evaluate(time, knots, row);
        }

        var spread = logEventTimes.StandardDeviation();
        return Array.ConvertAll(Matrix.Transpose(rows, knots.Length - 1), column =>
            (column.Mean(), spread / column.StandardDeviation())
        );
    }
}
