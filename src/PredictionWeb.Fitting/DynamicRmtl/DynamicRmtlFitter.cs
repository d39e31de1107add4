using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Dynamic-effect RMTL regression (Yu et al.), with inverse probability of censoring weights and a variance clustered
/// by patient.
/// </summary>
internal static class DynamicRmtlFitter
{
    /// <summary>An error counts from this share of the horizon, which is 5 points of mean incidence.</summary>
    private const double LargeError = 0.05;

    private const double FirstHorizonQuantile = 0.1;
    private const double LastHorizonQuantile = 0.95;
    private const double LeastShareFollowed = 0.1;
    private const int DefaultHorizonSteps = 24;

    /// <summary>Default horizons that the curve cannot follow are dropped from the start, up to a third.</summary>
    public static ModelFit Fit(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var fit = FitOnce(cohort, options, context);
        if (options.Horizons is not null)
        {
            return fit;
        }

        var horizons = ((DynamicRmtlOptions)fit.Completed).Horizons!;
        var mostDropped = horizons.Length / 3;
        for (var dropped = 1; dropped <= mostDropped && FitsPoorly(fit); dropped++)
        {
            fit = FitOnce(cohort, options with { Horizons = horizons[dropped..] }, context);
        }

        return fit;
    }

    private static bool FitsPoorly(ModelFit fit) => fit.Notices.Any(notice => notice.Code == Notice.PoorFit);

    private static ModelFit FitOnce(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var notices = new List<Notice>();
        var cause = cohort.CauseNumber(options.Cause!);
        EventChecks.RequireEnough(cohort.Events(cause), 0, EventChecks.Describe(cohort, cause), notices);
        var design = Design.Of(cohort, options.Covariates, context.Limits);
        var strata = Stratum.Split(cohort, options.CensoringStrata, context.Limits);
        var weights = new CensoringWeights(cohort, strata);
        var horizons = options.Horizons ?? DefaultHorizons(cohort, cause, weights);
        FitLimits.Require(horizons.Length, context.Limits.MaxHorizons, "horizons", nameof(FitLimits.MaxHorizons));
        weights.Check(horizons, notices);

        var degree = Math.Min(options.Degree ?? DynamicRmtlOptions.HighestDegree, horizons.Length - 1);
        var terms = DynamicRmtlModel.Terms(design.Terms, degree);
        CheckEvents(cohort, cause, design, horizons[^1], terms.Length, options.Link, notices);
        notices.AddRange(CensoringCheck.Notices(cohort, design, options.CensoringStrata, strata, horizons[^1]));

        var equation = new RmtlEquation(cohort, cause, design, weights, horizons, degree, options.Link);
        var (theta, estimates) = Solve(equation, equation.Parameters(terms), options.Selection, context);
        CheckFirstHorizon(equation, theta, horizons[0], notices);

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

    /// <summary>
    /// Backward selection drops the coefficient with the smallest |z|, never the constant, until all have p below 0.05.
    /// </summary>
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
            var solution = NoMaximumException.Refusing(
                () => parameters.Maximise(equation.Evaluate, theta, context.Cancellation),
                parameters.Terms,
                isBaseline: equation.IsIntercept,
                "lower 'degree', or start the horizons later"
            );
            theta = solution.Point;
            var covariance = Matrix.Sandwich(solution.Inverse, equation.ScoreProducts(theta));
            var estimates = parameters.Estimates(theta, covariance);
            var termToDrop = selection == Selection.None ? null : WeakestInsignificantTerm(estimates);
            if (termToDrop is null)
            {
                return (theta, estimates);
            }

            parameters = parameters.Without([Array.IndexOf(parameters.Terms, termToDrop)]);
        }
    }

    private static string? WeakestInsignificantTerm(Estimates estimates)
    {
        var withoutConstant = estimates.Table().Skip(1);
        var tests = withoutConstant.Select(row =>
            (Term: row.Key, Z: Math.Abs(row.Value.Estimate / row.Value.Se!.Value))
        );
        var weakest = tests.OrderBy(test => test.Z).FirstOrDefault();
        var isSignificant = weakest.Z > Curve.Z95;
        return isSignificant ? null : weakest.Term;
    }

    /// <summary>
    /// The long horizons govern the polynomial, so its relative error is largest at the first, and its interval does
    /// not allow for that.
    /// </summary>
    private static void CheckFirstHorizon(RmtlEquation equation, double[] theta, double horizon, List<Notice> notices)
    {
        var (observed, excess, se) = equation.AtFirstHorizon(theta);
        var allowedError = Math.Max(LargeError * horizon, Curve.Z95 * se);
        if (Math.Abs(excess) > allowedError)
        {
            var direction = excess > 0 ? "more" : "less";
            var message =
                $"By {Prose.Years(horizon)} the cohort lost {Prose.Years(observed)} on average, "
                + $"but the model gives {Prose.Years(Math.Abs(excess))} {direction}, "
                + "so its early results are inaccurate. Start the 'horizons' later, or end them earlier.";
            notices.Add(new(Notice.PoorFit, message));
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
        var events = cohort.Events(cause);
        events.AsSpan(cohort.FirstFrom(horizon)).Clear();
        var eventsName = $"{EventChecks.Describe(cohort, cause)} within the last horizon of {Prose.Years(horizon)}";
        EventChecks.RequireEnough(events, parameters, eventsName, notices);
        if (link == RmtlLink.Log)
        {
            EventChecks.RequireInEveryGroup(design.Variables, events, eventsName);
        }

        foreach (var group in EventChecks.GroupsWithout(design.Variables, events))
        {
            var message =
                $"There are no {eventsName} among patients with {group}, so their intervals are too narrow. "
                + "Merge that level with another.";
            notices.Add(new(Notice.FewEvents, message));
        }
    }

    /// <summary>Round times that span most of the cause's events, and end while enough patients are followed.</summary>
    private static double[] DefaultHorizons(Cohort cohort, int cause, CensoringWeights weights)
    {
        double[] eventTimes = [.. cohort.Time.Where((_, i) => cohort.Cause[i] == cause)];
        var last = Math.Min(
            Quantiles.OfSorted(eventTimes, LastHorizonQuantile),
            weights.FollowedUntil(LeastShareFollowed)
        );
        var first = Math.Min(Quantiles.OfSorted(eventTimes, FirstHorizonQuantile), last / 2);
        var gridWithEnds = Times.RoundGrid(first, last, DefaultHorizonSteps);
        return gridWithEnds[1..^1];
    }
}
