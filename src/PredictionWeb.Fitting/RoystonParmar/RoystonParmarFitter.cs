using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>Royston and Parmar's flexible parametric model (Stat Med 2002;21:2175), by Newton's method.</summary>
internal static class RoystonParmarFitter
{
    private const int MostDfByAic = 6;

    /// <summary>Fits whose AIC agrees to this many decimals are tied, and the simpler one is chosen.</summary>
    private const int AicDecimals = 6;

    private const int MostPatientsChecked = 100;

    public static ModelFit Fit(Cohort cohort, RoystonParmarOptions options, FitContext context)
    {
        if (options.IsTuned)
        {
            return FitTuned(cohort, options, context);
        }

        var design = Design.Of(cohort, options.Covariates, context.Limits);
        var logTime = Array.ConvertAll(cohort.Time, Math.Log);
        ModelFit FitWithDf(int df) => FitModel(cohort, logTime, design, options with { Df = df }, context);
        return options.Df is { } given ? FitWithDf(given) : ChooseByAic(FitWithDf, context);
    }

    /// <summary>
    /// The df with the least AIC, the same for all causes. A spline that cannot be fitted is skipped, and one that
    /// lets survival rise is chosen only if all do.
    /// </summary>
    private static ModelFit ChooseByAic(Func<int, ModelFit> fitWithDf, FitContext context)
    {
        List<ModelFit> fits = [fitWithDf(1)];
        for (var df = 2; df <= MostDfByAic; df++)
        {
            context.Report((df - 1.0) / MostDfByAic, $"trying df {df}");
            try
            {
                fits.Add(fitWithDf(df));
            }
            catch (RefusalException)
            {
                continue;
            }
        }

        return fits.OrderBy(LetsSurvivalRise).ThenBy(Aic).First();
    }

    private static bool LetsSurvivalRise(ModelFit fit) => fit.Notices.Any(notice => notice.Code == Notice.NotMonotone);

    private static double Aic(ModelFit fit)
    {
        var parameters = fit.Model.CoefficientTable().Count();
        return Math.Round(2 * parameters - 2 * fit.LogLikelihood!.Value, AicDecimals);
    }

    private static ModelFit FitModel(
        Cohort cohort,
        double[] logTime,
        Design design,
        RoystonParmarOptions options,
        FitContext context
    )
    {
        var notices = new List<Notice>();
        var fits = CausesOf(cohort, options)
            .Select(cause => FitCause(cohort, logTime, cause, design, options, notices, context));
        return Assemble(cohort, options, [.. fits], notices);
    }

    private static ModelFit FitTuned(Cohort cohort, RoystonParmarOptions options, FitContext context)
    {
        var notices = new List<Notice>();
        var design = Design.ForTuning(cohort, options.Covariates, context.Limits, notices);
        var logTime = Array.ConvertAll(cohort.Time, Math.Log);
        var fits = CausesOf(cohort, options)
            .Select(cause => new TunedSpline(cohort, logTime, cause, design, options, context).Fit(notices));
        return Assemble(cohort, options, [.. fits], notices);
    }

    /// <summary>The causes' numbers; or only null, for an event of any cause.</summary>
    private static IEnumerable<int?> CausesOf(Cohort cohort, RoystonParmarOptions options) =>
        options.ByCause ? Enumerable.Range(1, cohort.Outcome.Causes.Length).Cast<int?>() : [null];

    private static ModelFit Assemble(Cohort cohort, RoystonParmarOptions options, CauseFit[] fits, List<Notice> notices)
    {
        var model = new RoystonParmarModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(0, cohort.SupportedFollowUp),
            Scale = options.Scale,
            ByCause = options.ByCause,
            Fits = [.. fits.Select(fit => fit.Spline)],
            Tuning = options.IsTuned ? [.. fits.Select(fit => fit.Tuning!)] : null,
        };
        if (SurvivalRises(model, cohort))
        {
            var remedy = options.IsTuned
                ? "This is usual when hardly any events occur late in follow-up."
                : "Lower 'df', here or in 'timeVarying'.";
            var message =
                "For some patients the fitted survival would rise at some times. "
                + $"Predictions keep it constant there and give a notice. {remedy}";
            notices.Add(new(Notice.NotMonotone, message));
        }

        return new(model, options, [.. notices.Distinct()]) { LogLikelihood = fits.Sum(fit => fit.LogLikelihood) };
    }

    /// <summary>The spline of one cause with the others censored, or of any event if the cause is null.</summary>
    private static CauseFit FitCause(
        Cohort cohort,
        double[] logTime,
        int? cause,
        Design design,
        RoystonParmarOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var events = cohort.Events(cause);
        var eventsName = EventChecks.Describe(cohort, cause);
        EventChecks.RequireEnough(events, 0, eventsName, notices);
        EventChecks.RequireInEveryGroup(design.Variables, events, eventsName);

        double[] logEventTimes = [.. logTime.Where((_, i) => events[i])];
        double[] KnotsFor(int df) => Knots(logEventTimes, df, eventsName, notices);
        var knots = KnotsFor(options.Df!.Value);
        TimeVaryingEffect[] varying =
        [
            .. options.TimeVarying.Select(effect => new TimeVaryingEffect(effect.Covariate, KnotsFor(effect.Df))),
        ];

        // The intercept and the spline's columns come first, and are as many as the knots.
        var baselineTerms = knots.Length;
        var terms = SplineFit.Terms(knots, design.Terms, varying, name => cohort[name].Covariate);
        var effectTerms = terms.Length - baselineTerms;
        FitLimits.Require(
            effectTerms,
            context.Limits.MaxDesignColumns,
            "design columns",
            nameof(FitLimits.MaxDesignColumns)
        );
        EventChecks.RequireEnough(events, terms.Length, eventsName, notices);

        var columns = new SplineDesign(cohort, logTime, events, design, knots, varying);
        var likelihood = new SplineLikelihood(columns, options.Scale);
        var start = columns.ExponentialStart(options.Scale);
        var (theta, logLikelihood, covariance) = NoMaximumException.Refusing(
            () => columns.Parameters.Maximise(likelihood.Evaluate, start, context.Cancellation),
            terms,
            isBaseline: term => term < baselineTerms,
            "lower 'df'"
        );
        return new(new(knots, varying, columns.Parameters.Estimates(theta, covariance)), logLikelihood);
    }

    private static double[] Knots(double[] logEventTimes, int df, string eventsName, List<Notice> notices)
    {
        var knots = Quantiles.Knots(logEventTimes, df);
        var possibleDf = knots.Length - 1;
        if (possibleDf < 1)
        {
            throw new RefusalException(
                $"All {eventsName} occur at the same time, so the shape of the hazard cannot be estimated. "
                    + "Check the recipe's 'time'."
            );
        }

        if (possibleDf < df)
        {
            var message =
                $"The {eventsName} occur at too few different times for a spline with df {df}, "
                + $"so it has df {possibleDf}.";
            notices.Add(new(Notice.KnotsReduced, message));
        }

        return knots;
    }

    /// <summary>
    /// One patient shows the shape of all, unless effects vary with time. Then patients from across the cohort are
    /// checked.
    /// </summary>
    private static bool SurvivalRises(RoystonParmarModel model, Cohort cohort)
    {
        var hasVaryingEffects = model.Fits[0].TimeVarying.Length > 0;
        var patients = hasVaryingEffects ? Math.Min(cohort.Count, MostPatientsChecked) : 1;
        var notices = new List<Notice>();
        for (var k = 0; k < patients; k++)
        {
            var position = (int)((long)k * cohort.Count / patients);
            model.Evaluate(cohort.PatientAt(position), [model.Range.To], gradients: false, notices);
        }

        return notices.Count > 0;
    }
}

internal sealed record CauseFit(SplineFit Spline, double LogLikelihood, TunedPart? Tuning = null);
