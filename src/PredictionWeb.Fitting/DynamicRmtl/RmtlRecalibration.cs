using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Keeps the covariates' effects over the horizons, and solves the estimating equation for the intercept's terms.
/// </summary>
internal static class RmtlRecalibration
{
    private const int DefaultSteps = 16;

    public static Recalibrated? Recalibrate(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    ) => source is DynamicRmtlModel model ? Fit(model, options as DynamicRmtlOptions, cohort, notices, context) : null;

    private static Recalibrated Fit(
        DynamicRmtlModel source,
        DynamicRmtlOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    )
    {
        var cause = cohort.CauseNumber(source.Cause);
        if (cause <= 0)
        {
            throw new RefusalException(
                $"The recipe's outcome has no cause named {Prose.Quote(source.Cause)}. "
                    + "Name the causes as the calculator does."
            );
        }

        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Cause = source.Cause,
            Link = source.Link,
        };
        string[] strata = [.. options.CensoringStrata.Intersect(cohort.Covariates.Select(covariate => covariate.Name))];
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, strata, context.Limits));
        var wanted = options.Horizons ?? Times.Divide(source.Range.From, source.Range.To, DefaultSteps);
        var endOfFollowUp = weights.FollowedUntil(double.Epsilon);

        // The first horizon always stays, so that the check refuses a cohort that does not reach it.
        double[] horizons = [wanted[0], .. wanted.Skip(1).Where(horizon => Times.AtMost(horizon, endOfFollowUp))];
        weights.Check(horizons, notices);

        var design = Design.WithKnownEffects(cohort, source.Covariates);
        var equation = new RmtlEquation(
            cohort,
            cause,
            design,
            weights,
            horizons,
            source.Degree,
            source.Link,
            source.HasLogHorizon,
            isTuned: source.Tuning is not null
        );
        var parameters = equation.Parameters(source.Coefficients.Terms);
        var terms = Enumerable.Range(0, parameters.Terms.Length);
        int[] held = [.. terms.Where(term => !equation.IsIntercept(term))];
        int[] free = [.. terms.Where(equation.IsIntercept).Take(horizons.Length)];

        var events = cohort.Events(cause)[..cohort.FirstFrom(horizons[^1])];
        var eventsName = $"{EventChecks.Describe(cohort, cause)} within the horizons";
        EventChecks.RequireEnough(events, free.Length, eventsName, notices);

        var start = new double[parameters.Terms.Length];
        var fit = BaselineFit.Maximise(
            parameters,
            equation.Evaluate,
            source.Coefficients,
            held,
            free,
            start,
            context.Cancellation
        );
        var localCovariance = Matrix.Sandwich(fit.Bread, equation.ScoreProducts(fit.Theta));
        var model = source with
        {
            Range = new(horizons[0], horizons[^1]),
            Coefficients = fit.Estimates(localCovariance),
        };
        var effectsTakenAsKnown = model with { Coefficients = parameters.Estimates(fit.Theta, localCovariance) };
        var completed = options with
        {
            Horizons = horizons,
            Degree = Math.Min(source.Degree, free.Length - 1),
            CensoringStrata = strata,
        };
        return new(model, effectsTakenAsKnown, completed);
    }
}
