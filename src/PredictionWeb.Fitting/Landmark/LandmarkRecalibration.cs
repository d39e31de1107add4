using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// Keeps γ, and estimates Breslow's baseline together with the landmark's own terms η, which only say how that baseline
/// changes with s.
/// </summary>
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
        var landmarks = SupportedLandmarks(source, options, cohort);
        var design = Design.WithKnownEffects(cohort, source.Covariates);
        var sets = new RiskSets(cohort, landmarks, source.Window, source.Span);
        var supermodel = new Supermodel(new LandmarkLikelihood(sets, design.Columns, source.Degree), design);
        var grid = LandmarkFitter.GridOf(sets);

        var terms = Enumerable.Range(0, supermodel.Terms.Length);
        int[] held = [.. terms.Where(term => !supermodel.IsBaseline(term))];
        int[] free = [.. terms.Where(supermodel.IsBaseline).Take(landmarks.Length - 1)];
        EventChecks.RequireEnough(sets.Died, free.Length, LandmarkFitter.EventsInWindows, notices);
        var start = new double[supermodel.Terms.Length];
        var fit = BaselineFit.Maximise(
            supermodel.Parameters,
            supermodel.Evaluate,
            source.Coefficients,
            held,
            free,
            start,
            context.Cancellation
        );

        var supermodelFit = new SupermodelFit(fit.Parameters, fit.Theta, fit.Value, fit.Bread);
        var referencePatient = source.ReferencePatient.Replace(
            "the cohort's",
            "the original cohort's",
            StringComparison.Ordinal
        );

        LandmarkModel ModelWith(double[][]? inherited)
        {
            var (coefficients, baseline) = supermodel.WithBaseline(supermodelFit, grid, inherited);
            return source with
            {
                Range = new(landmarks[0], landmarks[^1]),
                Coefficients = fit.WithSourceEffects(coefficients),
                Baseline = baseline,
                ReferencePatient = referencePatient,
            };
        }

        var effectsTakenAsKnown = ModelWith(inherited: null);
        var model = fit.Inherited is null ? WithoutCovariance(effectsTakenAsKnown) : ModelWith(fit.Inherited);
        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Window = source.Window,
        };
        return new(model, effectsTakenAsKnown, options with { Landmarks = landmarks });
    }

    /// <summary>The source's landmarks, up to the first whose window lacks follow-up or events.</summary>
    private static double[] SupportedLandmarks(LandmarkModel source, LandmarkOptions? options, Cohort cohort)
    {
        var fewestEvents = source.HasCovariance ? 1 : FewestDeathsWithoutIntervals;

        bool IsSupported(double landmark)
        {
            var isFollowed = Times.AtMost(landmark + source.Window, cohort.LongestFollowUp);
            return isFollowed && LandmarkTimes.EventsInWindow(cohort, landmark, source.Window) >= fewestEvents;
        }

        var wanted = options?.Landmarks ?? Times.Divide(source.Range.From, source.Range.To, DefaultSteps);
        double[] landmarks = [.. wanted.TakeWhile(IsSupported)];
        if (landmarks.Length == 0)
        {
            var events = cohort.Events().Count(hadEvent => hadEvent);
            throw new RefusalException(
                $"Its first window ends at {Prose.Years(source.Range.From + source.Window)} "
                    + $"and needs at least {Prose.Count(fewestEvents, "event")}. "
                    + $"This cohort has {events} in all, and follow-up ends at {Prose.Years(cohort.LongestFollowUp)}. "
                    + "Use a larger cohort, or one followed for longer."
            );
        }

        return landmarks;
    }

    private static LandmarkModel WithoutCovariance(LandmarkModel model) =>
        model with
        {
            Coefficients = model.Coefficients with { Covariance = null },
            Baseline = model.Baseline! with { JointCovariance = null },
        };
}
