using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The proportional baselines landmark supermodel (Du et al.), with Breslow ties and a variance clustered by patient.
/// </summary>
internal static class LandmarkFitter
{
    public const string EventsInWindows = "events within the landmarks' windows";

    private const int GridSteps = 20;
    private const int HighestDegree = 2;
    private const double SignificanceLevel = 0.05;

    /// <summary>The share of the progress bar for the coefficients. The baseline takes the rest.</summary>
    private const double SolvingShare = 0.9;

    public static ModelFit Fit(Cohort cohort, LandmarkOptions options, FitContext context)
    {
        var notices = new List<Notice>();
        EventChecks.RequireEnough(cohort.Events(), 0, "events", notices);
        var design = Design.Of(cohort, options.Covariates, context.Limits);
        var window = options.Window
            ?? (options.Landmarks is null ? LandmarkTimes.DefaultWindow(cohort, notices) : LandmarkOptions.UsualWindow);
        var landmarks = options.Landmarks ?? LandmarkTimes.DefaultLandmarks(cohort, window);
        var sets = RiskSetsOf(cohort, landmarks, window, context.Limits);
        LandmarkTimes.RequireEvents(cohort, landmarks, window);
        var grid = GridOf(sets);

        var degree = Math.Min(HighestDegree, landmarks.Length - 1);
        var supermodel = new Supermodel(new LandmarkLikelihood(sets, design.Columns, degree), design);
        EventChecks.RequireEnough(sets.Died, supermodel.Terms.Length, EventsInWindows, notices);
        EventChecks.RequireInEveryGroup(design.Variables, sets.Died, EventsInWindows);

        context.Report(0, "solving");
        var fit = supermodel.Maximise(supermodel.Parameters, new double[supermodel.Terms.Length], context.Cancellation);
        if (options.Selection == Selection.Backward)
        {
            fit = SelectInteractions(supermodel, fit, design, context);
        }

        context.Report(SolvingShare, "baseline");
        var (coefficients, baseline) = supermodel.WithBaseline(fit, grid);
        var model = new LandmarkModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(landmarks[0], landmarks[^1]),
            Window = window,
            Span = sets.Span,
            Degree = supermodel.Degree,
            Coefficients = coefficients,
            Reference = Array.ConvertAll(design.Standard, column => column.Mean),
            ReferencePatient = "the cohort's average patient",
            Baseline = baseline,
        };
        return new(model, options with { Window = window, Landmarks = landmarks }, notices)
        {
            LogLikelihood = fit.LogLikelihood,
        };
    }

    /// <summary>Refuses a window that ends after the cohort's follow-up.</summary>
    public static RiskSets RiskSetsOf(Cohort cohort, double[] landmarks, double window, FitLimits limits)
    {
        FitLimits.Require(landmarks.Length, limits.MaxLandmarks, "landmarks", nameof(FitLimits.MaxLandmarks));
        var lastWindowIsFollowed = Times.AtMost(landmarks[^1] + window, cohort.LongestFollowUp);
        if (!lastWindowIsFollowed)
        {
            var longestRoundedDown = Math.Floor(cohort.LongestFollowUp * 100) / 100;
            throw new RefusalException(
                $"The landmark {Prose.Number(landmarks[^1])} with a window of {Prose.Years(window)} "
                    + $"reaches past the longest follow-up, {Prose.Years(longestRoundedDown)}. "
                    + "End the 'landmarks' earlier, or shorten the 'window'."
            );
        }

        return new(cohort, landmarks, window);
    }

    /// <summary>
    /// The windows at which the baseline's uncertainty is kept. Refuses one without events, where survival would be a
    /// certain 100%.
    /// </summary>
    public static RiskSet[] GridOf(RiskSets sets)
    {
        var starts = Times.Divide(sets.All[0].Landmark, sets.All[^1].Landmark, GridSteps);
        var grid = Array.ConvertAll(starts, sets.At);
        var withoutEvents = Array.Find(grid, window => window.FirstDeath == window.EndDeath);
        if (withoutEvents is not null)
        {
            throw new RefusalException(
                $"There are no events in the window that starts at {Prose.Years(withoutEvents.Landmark)}. "
                    + "End the 'landmarks' earlier, or widen the 'window'."
            );
        }

        return grid;
    }

    /// <summary>
    /// Robust Wald tests on whole covariates: first the r² terms, then the r terms of covariates that lost r².
    /// </summary>
    private static SupermodelFit SelectInteractions(
        Supermodel supermodel,
        SupermodelFit fit,
        Design design,
        FitContext context
    )
    {
        var candidates = design.Variables.Select(variable => design.ColumnsOf(variable.Covariate.Name)).ToList();
        var estimates = supermodel.Estimates(fit);
        var mostRounds = HighestDegree * candidates.Count;
        var round = 0;
        for (var power = supermodel.Degree; power > 0; power--)
        {
            var dropped = new List<int[]>();
            int[] AtPower(int[] columns) => Array.ConvertAll(columns, column => power * design.Width + column);
            double P(int[] columns) => Wald.P(estimates.Values, estimates.Covariance!, AtPower(columns));
            while (candidates.MaxBy(P) is { } weakest && P(weakest) >= SignificanceLevel)
            {
                round++;
                context.Report(SolvingShare * round / mostRounds, "selecting terms");
                fit = supermodel.Maximise(fit.Parameters.Without(AtPower(weakest)), fit.Theta, context.Cancellation);
                estimates = supermodel.Estimates(fit);
                candidates.Remove(weakest);
                dropped.Add(weakest);
            }

            candidates = dropped;
        }

        return fit;
    }
}
