using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>Royston and Parmar's flexible parametric model (Stat Med 2002;21:2175), by Newton's method.</summary>
internal static class RoystonParmarFitter
{
    private const int MostDfByAic = 6;

    public static ModelFit Fit(Cohort cohort, RoystonParmarOptions options, FitContext context)
    {
        var design = Design.Of(cohort, options.Covariates, context.Limits);
        var logTime = Array.ConvertAll(cohort.Time, Math.Log);
        ModelFit At(int df) => FitAt(cohort, logTime, design, options with { Df = df }, context);
        return options.Df is { } given ? At(given) : ByAic(At, context);
    }

    /// <summary>The df with the least AIC, the same for all causes. A spline that cannot be fitted or lets survival rise is passed over.</summary>
    private static ModelFit ByAic(Func<int, ModelFit> fitAt, FitContext context)
    {
        List<ModelFit> fits = [fitAt(1)];
        for (var df = 2; df <= MostDfByAic; df++)
        {
            context.Report((df - 1.0) / MostDfByAic, $"trying df {df}");
            try
            {
                fits.Add(fitAt(df));
            }
            catch (RefusalException)
            {
                continue;
            }
        }

        return fits.MinBy(fit =>
            (
                fit.Notices.Any(notice => notice.Code == Notice.NotMonotone),
                Math.Round(2 * fit.Model.CoefficientTable().Count() - 2 * fit.LogLikelihood!.Value, 6)
            )
        )!;
    }

    private static ModelFit FitAt(
        Cohort cohort,
        double[] logTime,
        Design design,
        RoystonParmarOptions options,
        FitContext context
    )
    {
        var notices = new List<Notice>();
        var causes = options.ByCause ? Enumerable.Range(1, cohort.Outcome.Causes.Length).Cast<int?>() : [null];
        var fits = causes.Select(cause => FitOne(cohort, logTime, cause, design, options, notices, context)).ToList();
        var model = new RoystonParmarModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(0, cohort.SupportedFollowUp),
            Scale = options.Scale,
            ByCause = options.ByCause,
            Fits = [.. fits.Select(fit => fit.Spline)],
        };
        if (Rises(model, cohort))
        {
            notices.Add(
                new(
                    Notice.NotMonotone,
                    "For some patients the fitted survival would rise at some times, where predictions hold it level and say so. "
                        + "Lower 'df', here or in 'timeVarying'."
                )
            );
        }

        return new(model, options, [.. notices.Distinct()]) { LogLikelihood = fits.Sum(fit => fit.LogLikelihood) };
    }

    private static (SplineFit Spline, double LogLikelihood) FitOne(
        Cohort cohort,
        double[] logTime,
        int? cause,
        Design design,
        RoystonParmarOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var (events, what) = (cohort.Events(cause), EventChecks.Describe(cohort, cause));
        EventChecks.RequireEnough(events, 0, what, notices);
        EventChecks.RequireInEveryGroup(design.Variables, events, what);
        double[] eventTimes = [.. logTime.Where((_, i) => events[i])];
        var knots = Knots(eventTimes, options.Df!.Value, what, notices);
        var varying = Array.ConvertAll(options.TimeVarying, effect => new TimeVaryingEffect(
            effect.Covariate,
            Knots(eventTimes, effect.Df, what, notices)
        ));
        var terms = SplineFit.Terms(knots, design.Terms, varying, name => cohort[name].Covariate);
        FitLimits.Require(
            terms.Length - knots.Length,
            context.Limits.MaxDesignColumns,
            "design columns",
            nameof(FitLimits.MaxDesignColumns)
        );
        EventChecks.RequireEnough(events, terms.Length, what, notices);

        var columns = new SplineDesign(cohort, logTime, events, design, knots, varying);
        var start = columns.ExponentialStart(options.Scale, eventTimes.Length / Vectors.Sum(cohort.Time));
        var (theta, value, covariance) = NoMaximumException.Refusing(
            () =>
                columns.Parameters.Maximise(
                    new SplineLikelihood(columns, options.Scale).Evaluate,
                    start,
                    context.Cancellation
                ),
            terms,
            "lower 'df'"
        );
        return (new(knots, varying, columns.Parameters.Estimates(theta, covariance)), value);
    }

    private static double[] Knots(double[] eventTimes, int df, string what, List<Notice> notices)
    {
        var knots = Quantiles.Knots(eventTimes, df);
        if (knots.Length < 2)
        {
            throw new RefusalException(
                $"All {what} fall at the same time, so they give the hazard no shape. Check the recipe's 'time'."
            );
        }

        if (knots.Length <= df)
        {
            notices.Add(
                new(
                    Notice.KnotsReduced,
                    $"The {what} fall at too few different times for a spline with df {df}, so it has df {knots.Length - 1}."
                )
            );
        }

        return knots;
    }

    /// <summary>One patient shows the shape of all, unless effects vary with time; then a spread of the cohort is checked.</summary>
    private static bool Rises(RoystonParmarModel model, Cohort cohort)
    {
        var others = model.Fits[0].TimeVarying.Length == 0 ? 0 : Math.Min(cohort.Count, 100);
        var notices = new List<Notice>();
        foreach (
            var patient in Enumerable
                .Range(0, others)
                .Select(k => cohort.PatientAt((int)((long)k * cohort.Count / others)))
                .Append(cohort.PatientAt(0))
        )
        {
            model.Evaluate(patient, [model.Range.To], gradients: false, notices);
        }

        return notices.Count > 0;
    }
}
