using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Published;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>
/// Keeps z'β and any time-varying effects, and fits a new spline in log time, with knots at the local events.
/// </summary>
internal static class SplineRecalibration
{
    private const int MostDfByAic = 4;
    private const int MostStartDoublings = 8;

    /// <summary>The intercept and log time.</summary>
    private const int FewestBaselineTerms = 2;

    public static Recalibrated? Recalibrate(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    ) =>
        source switch
        {
            RoystonParmarModel model => Fit(model, cohort, notices, context),
            BaselinePointsModel model => Fit(model, cohort, notices, context),
            _ => null,
        };

    /// <summary>
    /// A baseline printed at a few times becomes a whole curve, with the df of least AIC. It ends where the paper's
    /// times do.
    /// </summary>
    private static Recalibrated Fit(BaselinePointsModel source, Cohort cohort, List<Notice> notices, FitContext context)
    {
        var withoutBaseline = new RoystonParmarModel
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Outcome = source.Outcome,
            Range = new(0, source.Range.To),
            AtMost = source.AtMost,
            Scale = SurvivalScale.Hazard,
            ByCause = false,
            Fits = [new([], [], source.Coefficients)],
        };
        return Fit(withoutBaseline, cohort, notices, context);
    }

    private static Recalibrated Fit(RoystonParmarModel source, Cohort cohort, List<Notice> notices, FitContext context)
    {
        var design = Design.WithKnownEffects(cohort, source.Covariates);
        var logTime = Array.ConvertAll(cohort.Time, Math.Log);

        Spline RecalibrateCause(SplineFit original, int index)
        {
            int? cause = source.ByCause ? Recalibrator.CauseNumber(cohort, source.Outcome, index) : null;
            var events = cohort.Events(cause);
            var baselineTerms = Math.Max(original.Knots.Length, FewestBaselineTerms);
            EventChecks.RequireEnough(events, baselineTerms, EventChecks.Describe(cohort, cause), notices);

            Spline FitWithDf(int df) => FitSpline(df, original, source.Scale, cohort, logTime, events, design, context);
            var hasSpline = original.Knots.Length > 0;
            return hasSpline ? FitWithDf(original.Knots.Length - 1) : ChooseByAic(FitWithDf);
        }

        var splines = source.Fits.Select(RecalibrateCause).ToArray();

        RoystonParmarModel ModelWith(Func<BaselineFit, Estimates> estimates) =>
            source with
            {
                Range = new(0, Math.Min(source.Range.To, cohort.SupportedFollowUp)),
                Fits = [.. splines.Select(spline => spline.WithCoefficients(estimates(spline.Fit)))],
            };

        var model = ModelWith(fit => fit.Estimates(fit.Bread));
        var effectsTakenAsKnown = ModelWith(fit => fit.Parameters.Estimates(fit.Theta, fit.Bread));
        return new(model, effectsTakenAsKnown, OptionsOf(model));
    }

    private static RoystonParmarOptions OptionsOf(RoystonParmarModel model)
    {
        // The straight-line changes that tuning adds are no options of the recipe.
        var varying = model.Fits[0].TimeVarying.Where(effect => model.Tuning is null || effect.Knots.Length > 2);
        return new()
        {
            Name = model.Name,
            Covariates = model.Covariates,
            Df = model.Fits.Max(fit => fit.Knots.Length) - 1,
            Scale = model.Scale,
            ByCause = model.ByCause,
            TimeVarying =
            [
                .. varying.Select(effect => new TimeVaryingOptions(effect.Covariate, effect.Knots.Length - 1)),
            ],
        };
    }

    /// <summary>Each further df is tried until one cannot be fitted.</summary>
    private static Spline ChooseByAic(Func<int, Spline> fitWithDf)
    {
        List<Spline> splines = [fitWithDf(1)];
        for (var df = 2; df <= MostDfByAic; df++)
        {
            try
            {
                splines.Add(fitWithDf(df));
            }
            catch (RefusalException)
            {
                break;
            }
        }

        return splines.MinBy(spline => spline.Aic)!;
    }

    private static Spline FitSpline(
        int df,
        SplineFit original,
        SurvivalScale scale,
        Cohort cohort,
        double[] logTime,
        bool[] events,
        Design design,
        FitContext context
    )
    {
        double[] logEventTimes = [.. logTime.Where((_, i) => events[i])];
        var knots = Quantiles.Knots(logEventTimes, df);
        if (knots.Length < FewestBaselineTerms)
        {
            throw new RefusalException(
                "All events occur at the same time, so the shape of the hazard cannot be estimated. "
                    + "Check the recipe's 'time'."
            );
        }

        var columns = new SplineDesign(cohort, logTime, events, design, knots, original.TimeVarying);
        var likelihood = new SplineLikelihood(columns, scale);
        var start = columns.ExponentialStart(scale);
        int[] free = [.. Enumerable.Range(0, knots.Length)];
        int[] held = [.. Enumerable.Range(knots.Length, start.Length - knots.Length)];

        // Effects that decline with time can make a hazard negative at the exponential start. A steeper one avoids it.
        for (var doubling = 0; doubling < MostStartDoublings; doubling++)
        {
            var theta = BaselineFit.Hold(columns.Parameters, original.Coefficients, held, start);
            var hazardsArePositive = likelihood.Evaluate(theta) is not null;
            if (hazardsArePositive)
            {
                break;
            }

            start[SplineDesign.LogTimeColumn] *= 2;
        }

        var fit = BaselineFit.Maximise(
            columns.Parameters,
            likelihood.Evaluate,
            original.Coefficients,
            held,
            free,
            start,
            context.Cancellation
        );
        return new(original, knots, fit);
    }

    private sealed record Spline(SplineFit Original, double[] Knots, BaselineFit Fit)
    {
        public double Aic => 2 * (Knots.Length - Fit.Value);

        public SplineFit WithCoefficients(Estimates coefficients) =>
            Original with
            {
                Knots = Knots,
                Coefficients = coefficients,
            };
    }
}
