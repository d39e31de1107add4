using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>Keeps the covariates' effects over the horizons, and solves the estimating equation for the intercept's terms.</summary>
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
        var cause = cohort.CauseNumber(source.Cause) is > 0 and var number
            ? number
            : throw new RefusalException(
                $"The recipe's outcome has no cause named {Prose.Quote(source.Cause)}. Name the causes as the calculator does."
            );
        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Cause = source.Cause,
            Link = source.Link,
        };
        string[] strata = [.. options.CensoringStrata.Intersect(cohort.Covariates.Select(covariate => covariate.Name))];
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, strata, context.Limits));
        var all = options.Horizons ?? Times.Divide(source.Range.From, source.Range.To, DefaultSteps);
        double[] horizons =
        [
            all[0],
            .. all.Skip(1).Where(horizon => Times.AtMost(horizon, weights.FollowedUntil(double.Epsilon))),
        ];
        weights.Check(horizons, notices);

        var design = Design.WithKnownEffects(cohort, source.Covariates);
        var parameters = new Parameterisation(
            source.Coefficients.Terms,
            Parameterisation.OverPowers(Parameterisation.Unstandardise(design.Standard), source.Degree, horizons[^1])
        );
        var isIntercept = Enumerable.Range(0, parameters.Terms.Length).ToLookup(term => term % (design.Width + 1) == 0);
        int[] free = [.. isIntercept[true].Take(horizons.Length)];
        EventChecks.RequireEnough(
            cohort.Events(cause)[..cohort.FirstFrom(horizons[^1])],
            free.Length,
            $"{EventChecks.Describe(cohort, cause)} within the horizons",
            notices
        );

        var equation = new RmtlEquation(cohort, cause, design, weights, horizons, source.Degree, source.Link);
        var fit = BaselineFit.Maximise(
            parameters,
            equation.Evaluate,
            source.Coefficients,
            [.. isIntercept[false]],
            free,
            new double[parameters.Terms.Length],
            context.Cancellation
        );
        var local = Matrix.Sandwich(fit.Bread, equation.ScoreProducts(fit.Theta));
        var model = source with { Range = new(horizons[0], horizons[^1]), Coefficients = fit.Estimates(local) };
        return new(
            model,
            model with
            {
                Coefficients = parameters.Estimates(fit.Theta, local),
            },
            options with
            {
                Horizons = horizons,
                Degree = free.Length - 1,
                CensoringStrata = strata,
            }
        );
    }
}
