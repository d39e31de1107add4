using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Published;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.RoystonParmar;

/// <summary>Keeps z'β and any time-varying effects, and fits a new spline in log time, with knots at the local events.</summary>
internal static class SplineRecalibration
{
    private const int MostDfByAic = 4;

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

    /// <summary>A baseline printed at a few times becomes a whole curve, with the df of least AIC. It ends where the paper's times do.</summary>
    private static Recalibrated Fit(BaselinePointsModel source, Cohort cohort, List<Notice> notices, FitContext context)
    {
        var whole = new RoystonParmarModel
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
        return Fit(whole, cohort, notices, context);
    }

    private static Recalibrated Fit(RoystonParmarModel source, Cohort cohort, List<Notice> notices, FitContext context)
    {
        var (design, logTime) = (
            Design.WithKnownEffects(cohort, source.Covariates),
            Array.ConvertAll(cohort.Time, Math.Log)
        );
        var fits = source
            .Fits.Select(
                (old, k) =>
                {
                    var cause = source.ByCause ? Recalibrator.CauseNumber(cohort, source.Outcome, k) : (int?)null;
                    var (events, what) = (cohort.Events(cause), EventChecks.Describe(cohort, cause));
                    EventChecks.RequireEnough(events, Math.Max(old.Knots.Length, 2), what, notices);
                    Spline At(int df) => FitAt(df, old, source.Scale, cohort, logTime, events, design, context);
                    return old.Knots.Length > 0 ? At(old.Knots.Length - 1) : ByAic(At);
                }
            )
            .ToArray();
        var model = source with
        {
            Range = new(0, Math.Min(source.Range.To, cohort.SupportedFollowUp)),
            Fits =
            [
                .. source.Fits.Zip(fits, (old, own) =>
                    old with
                    {
                        Knots = own.Knots,
                        Coefficients = own.Fit.Estimates(own.Fit.Bread),
                    }
                ),
            ],
        };
        var options = new RoystonParmarOptions
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Df = fits.Max(own => own.Knots.Length) - 1,
            Scale = source.Scale,
            ByCause = source.ByCause,
            TimeVarying =
            [
                .. source
                    .Fits[0]
                    .TimeVarying.Select(effect => new TimeVaryingOptions(effect.Covariate, effect.Knots.Length - 1)),
            ],
        };
        return new(
            model,
            model with
            {
                Fits =
                [
                    .. model.Fits.Zip(fits, (fit, own) =>
                        fit with
                        {
                            Coefficients = own.Fit.Parameters.Estimates(own.Fit.Theta, own.Fit.Bread),
                        }
                    ),
                ],
            },
            options
        );
    }

    /// <summary>Each further df is tried until one cannot be fitted.</summary>
    private static Spline ByAic(Func<int, Spline> fitAt)
    {
        List<Spline> fits = [fitAt(1)];
        try
        {
            while (fits.Count < MostDfByAic)
            {
                fits.Add(fitAt(fits.Count + 1));
            }
        }
        catch (RefusalException)
        {
            // The simpler splines stand.
        }

        return fits.MinBy(own => own.Knots.Length - own.Fit.Value)!;
    }

    private static Spline FitAt(
        int df,
        SplineFit old,
        SurvivalScale scale,
        Cohort cohort,
        double[] logTime,
        bool[] events,
        Design design,
        FitContext context
    )
    {
        double[] eventTimes = [.. logTime.Where((_, i) => events[i])];
        var knots = Quantiles.Knots(eventTimes, df) is { Length: > 1 } spread
            ? spread
            : throw new RefusalException(
                "All events fall at the same time, so they give the hazard no shape. Check the recipe's 'time'."
            );
        var columns = new SplineDesign(cohort, logTime, events, design, knots, old.TimeVarying);
        var (likelihood, start) = (
            new SplineLikelihood(columns, scale),
            columns.ExponentialStart(scale, eventTimes.Length / Vectors.Sum(cohort.Time))
        );
        int[] held = [.. Enumerable.Range(knots.Length, start.Length - knots.Length)];

        // Effects that fade with time can outweigh an exponential baseline and make a hazard negative. A steeper start outweighs them.
        for (
            var doubling = 0;
            doubling < 8
                && likelihood.Evaluate(BaselineFit.Hold(columns.Parameters, old.Coefficients, held, start)) is null;
            doubling++
        )
        {
            start[1] *= 2;
        }

        return new(
            knots,
            BaselineFit.Maximise(
                columns.Parameters,
                likelihood.Evaluate,
                old.Coefficients,
                held,
                [.. Enumerable.Range(0, knots.Length)],
                start,
                context.Cancellation
            )
        );
    }

    private sealed record Spline(double[] Knots, BaselineFit Fit);
}
