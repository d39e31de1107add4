using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>Dynamic-effect RMTL regression (Yu et al.), with inverse probability of censoring weights and a variance clustered by patient.</summary>
internal static class DynamicRmtlFitter
{
    /// <summary>A miss counts from this share of the horizon, which is as many points of mean incidence.</summary>
    private const double LargeMiss = 0.05;

    /// <summary>Default horizons that the curve cannot follow are dropped from the start, up to a third of them.</summary>
    public static ModelFit Fit(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var fit = FitOnce(cohort, options, context);
        var horizons = ((DynamicRmtlOptions)fit.Completed).Horizons!;
        for (
            var dropped = 1;
            options.Horizons is null
                && dropped <= horizons.Length / 3
                && fit.Notices.Any(notice => notice.Code == Notice.PoorFit);
            dropped++
        )
        {
            fit = FitOnce(cohort, options with { Horizons = horizons[dropped..] }, context);
        }

        return fit;
    }

    private static ModelFit FitOnce(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var (notices, cause) = (new List<Notice>(), cohort.CauseNumber(options.Cause!));
        EventChecks.RequireEnough(cohort.Events(cause), 0, EventChecks.Describe(cohort, cause), notices);
        var design = Design.Of(cohort, options.Covariates, context.Limits);
        var strata = Stratum.Split(cohort, options.CensoringStrata, context.Limits);
        var weights = new CensoringWeights(cohort, strata);
        var horizons = options.Horizons ?? DefaultHorizons(cohort, cause, weights);
        FitLimits.Require(horizons.Length, context.Limits.MaxHorizons, "horizons", nameof(FitLimits.MaxHorizons));
        weights.Check(horizons, notices);

        var degree = Math.Min(options.Degree ?? 2, horizons.Length - 1);
        var terms = DynamicRmtlModel.Terms(design.Terms, degree);
        CheckEvents(cohort, cause, design, horizons[^1], terms.Length, options.Link, notices);
        notices.AddRange(CensoringCheck.Notices(cohort, design, options.CensoringStrata, strata, horizons[^1]));

        var equation = new RmtlEquation(cohort, cause, design, weights, horizons, degree, options.Link);
        var (theta, estimates) = Solve(
            equation,
            new(
                terms,
                Parameterisation.OverPowers(Parameterisation.Unstandardise(design.Standard), degree, horizons[^1])
            ),
            options.Selection,
            context
        );
        CheckStart(equation, theta, horizons[0], notices);

        var model = new DynamicRmtlModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(horizons[0], horizons[^1]),
            Cause = options.Cause!,
            Link = options.Link,
            Degree = degree,
            Coefficients = estimates,
        };
        return new(model, options with { Horizons = horizons, Degree = degree }, notices);
    }

    /// <summary>Backward selection drops the coefficient with the smallest |z|, never the constant, until all have p below 0.05.</summary>
    private static (double[] Theta, Estimates Estimates) Solve(
        RmtlEquation equation,
        Parameterisation parameters,
        Selection selection,
        FitContext context
    )
    {
        var theta = new double[parameters.Terms.Length];
        for (var round = 0; ; round++)
        {
            context.Report((double)round / theta.Length, round == 0 ? "solving" : "selecting terms");
            (theta, _, var bread) = NoMaximumException.Refusing(
                () => parameters.Maximise(equation.Evaluate, theta, context.Cancellation),
                parameters.Terms,
                "lower 'degree', or start the horizons later"
            );
            var estimates = parameters.Estimates(theta, Matrix.Sandwich(bread, equation.ScoreProducts(theta)));
            var weakest = estimates
                .Table()
                .Skip(1)
                .Select(row => (Term: row.Key, Z: Math.Abs(row.Value.Estimate / row.Value.Se!.Value)))
                .OrderBy(row => row.Z)
                .FirstOrDefault();
            if (selection == Selection.None || weakest.Term is null || weakest.Z > Curve.Z95)
            {
                return (theta, estimates);
            }

            parameters = parameters.Without([Array.IndexOf(parameters.Terms, weakest.Term)]);
        }
    }

    /// <summary>The long horizons govern the polynomial, so for its length it misses most at the first, and its interval does not allow for that.</summary>
    private static void CheckStart(RmtlEquation equation, double[] theta, double horizon, List<Notice> notices)
    {
        var (observed, excess, se) = equation.AtFirstHorizon(theta);
        if (Math.Abs(excess) > Math.Max(LargeMiss * horizon, Curve.Z95 * se))
        {
            notices.Add(
                new(
                    Notice.PoorFit,
                    $"By {Prose.Years(horizon)} the cohort lost {Prose.Years(observed)} on average, but the model gives "
                        + $"{Prose.Years(Math.Abs(excess))} {(excess > 0 ? "more" : "less")}, so its early results are off. Start the 'horizons' later, or end them earlier."
                )
            );
        }
    }

    private static void CheckEvents(
        Cohort cohort,
        int cause,
        Design design,
        double horizon,
        int parameters,
        RmtlLink link,
        List<Notice> notices
    )
    {
        var (events, what) = (
            cohort.Events(cause),
            $"{EventChecks.Describe(cohort, cause)} within the last horizon of {Prose.Years(horizon)}"
        );
        events.AsSpan(cohort.FirstFrom(horizon)).Clear();
        EventChecks.RequireEnough(events, parameters, what, notices);
        if (link == RmtlLink.Log)
        {
            EventChecks.RequireInEveryGroup(design.Variables, events, what);
        }

        notices.AddRange(
            EventChecks
                .GroupsWithout(design.Variables, events)
                .Select(group => new Notice(
                    Notice.FewEvents,
                    $"There are no {what} among patients with {group}, so their intervals are too narrow. Merge that level with another."
                ))
        );
    }

    /// <summary>Round times from the 10th to the 95th percentile of the cause's events, ending while a tenth of patients are still followed.</summary>
    private static double[] DefaultHorizons(Cohort cohort, int cause, CensoringWeights weights)
    {
        double[] events = [.. cohort.Time.Where((_, i) => cohort.Cause[i] == cause)];
        var last = Math.Min(Quantiles.OfSorted(events, 0.95), weights.FollowedUntil(0.1));
        var first = Math.Min(Quantiles.OfSorted(events, 0.1), last / 2);
        var round = Times.RoundGrid(first, last, 24);
        return round[1..^1];
    }
}
