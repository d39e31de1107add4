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

    /// <summary>Default horizons may be cut to this share of their length, to allow for censoring strata.</summary>
    private const double LeastShareOfHorizons = 2.0 / 3;

    /// <summary>Default horizons that the curve cannot follow are dropped from the start, up to a third.</summary>
    public static ModelFit Fit(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var fit = FitOnce(cohort, options, context);
        if (options.Horizons is not null)
        {
            return fit;
        }

        var completed = (DynamicRmtlOptions)fit.Completed;
        var horizons = completed.Horizons!;
        var mostDropped = horizons.Length / 3;
        for (var dropped = 1; dropped <= mostDropped && FitsPoorly(fit); dropped++)
        {
            fit = FitOnce(
                cohort,
                options with
                {
                    Horizons = horizons[dropped..],
                    CensoringStrata = completed.CensoringStrata,
                },
                context
            );
        }

        return fit;
    }

    private static bool FitsPoorly(ModelFit fit) => fit.Notices.Any(notice => notice.Code == Notice.PoorFit);

    private static ModelFit FitOnce(Cohort cohort, DynamicRmtlOptions options, FitContext context)
    {
        var notices = new List<Notice>();
        var cause = cohort.CauseNumber(options.Cause!);
        EventChecks.RequireEnough(cohort.Events(cause), 0, EventChecks.Describe(cohort, cause), notices);
        var design = options.IsTuned
            ? Design.ForTuning(cohort, options.Covariates, context.Limits, notices)
            : Design.Of(cohort, options.Covariates, context.Limits);
        if (options.IsTuned)
        {
            // The penalties take the place of selection.
            var censoringStrata = TunedStrata(cohort, cause, design, options, context.Limits);
            options = options with { CensoringStrata = censoringStrata, Selection = Selection.None };
        }

        var strata = Stratum.Split(cohort, options.CensoringStrata, context.Limits);
        var weights = new CensoringWeights(cohort, strata);
        var horizons = options.Horizons ?? DefaultHorizons.Of(cohort, cause, weights, options.IsTuned);
        FitLimits.Require(horizons.Length, context.Limits.MaxHorizons, "horizons", nameof(FitLimits.MaxHorizons));
        weights.Check(horizons, notices);

        var degree = Math.Min(options.Degree ?? DynamicRmtlOptions.HighestDegree, horizons.Length - 1);
        var logHorizon = options is { IsTuned: true, Link: not RmtlLink.Identity } && horizons.Length > degree + 1;
        var terms = DynamicRmtlModel.Terms(design.Terms, degree, logHorizon);
        CheckEvents(cohort, cause, design, horizons[^1], terms.Length, options, notices);
        notices.AddRange(CensoringCheck.Notices(cohort, design, options.CensoringStrata, strata, horizons[^1]));

        var equation = new RmtlEquation(
            cohort,
            cause,
            design,
            weights,
            horizons,
            degree,
            options.Link,
            logHorizon,
            options.IsTuned
        );
        var parameters = equation.Parameters(terms);
        var solution = options.IsTuned
            ? SolveTuned(equation, design, parameters, context)
            : Solve(equation, parameters, options.Selection, context);
        CheckFirstHorizon(equation, solution.Theta, horizons[0], notices);

        var model = new DynamicRmtlModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(horizons[0], horizons[^1]),
            Cause = options.Cause!,
            Link = options.Link,
            Degree = degree,
            Coefficients = solution.Estimates,
            Tuning = solution.Tuning,
        };
        return new(model, options with { Horizons = horizons, Degree = degree }, notices);
    }

    /// <summary>The recipe's censoring strata, or if it gives none, those that the cohort calls for.</summary>
    private static string[] TunedStrata(
        Cohort cohort,
        int cause,
        Design design,
        DynamicRmtlOptions options,
        FitLimits limits
    )
    {
        if (options.CensoringStrata.Length > 0)
        {
            return options.CensoringStrata;
        }

        if (options.Horizons is { } given)
        {
            return CensoringStrataChoice.Choose(cohort, design, given[^1], needed: given[^1], limits);
        }

        var pooled = new CensoringWeights(cohort, Stratum.Split(cohort, [], limits));
        var last = DefaultHorizons.Of(cohort, cause, pooled, isTuned: true)[^1];
        return CensoringStrataChoice.Choose(cohort, design, last, needed: LeastShareOfHorizons * last, limits);
    }

    private static RmtlSolution SolveTuned(
        RmtlEquation equation,
        Design design,
        Parameterisation parameters,
        FitContext context
    )
    {
        context.Report(0, "solving");
        try
        {
            return new TunedRmtl(equation, design).Fit(parameters, context.Cancellation);
        }
        catch (NoMaximumException)
        {
            throw new RefusalException(
                "The fit did not converge: the events do not determine how time lost grows with the horizon. "
                    + "Lower 'degree', or give 'horizons' that lie further apart."
            );
        }
    }

    /// <summary>
    /// Backward selection drops the coefficient with the smallest |z|, never the constant, until all have p below 0.05.
    /// </summary>
    private static RmtlSolution Solve(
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
                return new(theta, estimates);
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
        DynamicRmtlOptions options,
        List<Notice> notices
    )
    {
        var events = cohort.Events(cause);
        events.AsSpan(cohort.FirstFrom(horizon)).Clear();
        var eventsName = $"{EventChecks.Describe(cohort, cause)} within the last horizon of {Prose.Years(horizon)}";
        if (options.IsTuned)
        {
            EventChecks.NoteShrinkage(design.Variables, events, eventsName, notices);
            return;
        }

        EventChecks.RequireEnough(events, parameters, eventsName, notices);
        if (options.Link != RmtlLink.Identity)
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
}
