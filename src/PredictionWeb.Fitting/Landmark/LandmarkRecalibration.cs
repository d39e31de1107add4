using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>Keeps γ, and estimates Breslow's baseline together with the landmark's own terms η, which only say how that baseline changes with s.</summary>
internal static class LandmarkRecalibration
{
    private const int DefaultSteps = 20;

    /// <summary>Without intervals, nothing would show that a window's survival rests on a death or two.</summary>
    private const int FewestDeathsWithoutIntervals = 10;

    public static Recalibrated? Recalibrate(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    ) => source is LandmarkModel model ? Fit(model, options as LandmarkOptions, cohort, notices, context) : null;

    private static Recalibrated Fit(
        LandmarkModel source,
        LandmarkOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    )
    {
        var fewest = source.HasCovariance ? 1 : FewestDeathsWithoutIntervals;
        var landmarks = (options?.Landmarks ?? Times.Divide(source.Range.From, source.Range.To, DefaultSteps))
            .TakeWhile(s =>
                Times.AtMost(s + source.Window, cohort.LongestFollowUp)
                && cohort.Cause[cohort.FirstAfter(s)..cohort.FirstAfter(s + source.Window)].Count(cause => cause > 0)
                    >= fewest
            )
            .ToArray();
        if (landmarks.Length == 0)
        {
            throw new RefusalException(
                $"Its first window ends at {Prose.Years(source.Range.From + source.Window)} and needs at least {Prose.Count(fewest, "event")}. This cohort "
                    + $"has {cohort.Events().Count(seen => seen)} in all, and follow-up ends at {Prose.Years(cohort.LongestFollowUp)}. Use a larger cohort, or one followed for longer."
            );
        }

        var (design, sets) = (
            Design.WithKnownEffects(cohort, source.Covariates),
            new RiskSets(cohort, landmarks, source.Window, source.Span)
        );
        var (supermodel, grid) = (
            new Supermodel(new(sets, design.Columns, source.Degree), design),
            LandmarkFitter.GridOf(sets)
        );
        var effects = supermodel.Terms.Length - source.Degree;
        int[] free = [.. Enumerable.Range(effects, Math.Min(source.Degree, landmarks.Length - 1))];
        EventChecks.RequireEnough(sets.Died, free.Length, "events within the landmarks' windows", notices);
        var fit = BaselineFit.Maximise(
            supermodel.Parameters,
            supermodel.Evaluate,
            source.Coefficients,
            [.. Enumerable.Range(0, effects)],
            free,
            new double[supermodel.Terms.Length],
            context.Cancellation
        );

        LandmarkModel With(double[][]? carried)
        {
            var (coefficients, baseline) = supermodel.WithBaseline(
                new(fit.Parameters, fit.Theta, fit.Value, fit.Bread),
                grid,
                carried
            );
            return source with
            {
                Range = new(landmarks[0], landmarks[^1]),
                Coefficients = fit.Kept(coefficients),
                Baseline = baseline,
                ReferencePatient = source.ReferencePatient.Replace(
                    "the cohort's",
                    "the original cohort's",
                    StringComparison.Ordinal
                ),
            };
        }

        var local = With(null);
        var model = fit.Carried is not null
            ? With(fit.Carried)
            : local with
            {
                Coefficients = local.Coefficients with { Covariance = null },
                Baseline = local.Baseline! with { JointCovariance = null },
            };
        return new(
            model,
            local,
            (
                options
                ?? new()
                {
                    Name = source.Name,
                    Covariates = source.Covariates,
                    Window = source.Window,
                }
            ) with
            {
                Landmarks = landmarks,
            }
        );
    }
}
