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
        var byCause = source.Causes is not null;
        int? CauseOf(int part) => byCause ? Recalibrator.CauseNumber(cohort, source.Outcome, part) : null;
        int?[] causes = [.. Enumerable.Range(0, source.PartCount).Select(CauseOf)];
        var landmarks = SupportedLandmarks(source, options, cohort, causes);
        var sets = new RiskSets(cohort, landmarks, source.Window, source.Span);
        var spells = new Spells(sets, source.Covariates);
        var design = Design.WithKnownEffects(spells.Variables);

        var parts = new List<(LandmarkPart Whole, LandmarkPart EffectsTakenAsKnown)>();
        foreach (var (part, cause) in causes.Index())
        {
            var supermodel = new Supermodel(new(sets, spells, design.Columns, source.Degree, cause), design);
            var free = FreeTerms(supermodel, source.Tuning is not null, notices);
            parts.Add(NewBaseline(supermodel, source, part, free, context));
        }

        var local = source with
        {
            Range = new(landmarks[0], landmarks[^1]),
            Counts = sets.Counts(),
            ReferencePatient = source.ReferencePatient.Replace(
                "the cohort's",
                "the original cohort's",
                StringComparison.Ordinal
            ),
        };
        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Window = source.Window,
            ByCause = byCause,
        };
        return new(
            local.WithParts([.. parts.Select(part => part.Whole)], byCause),
            local.WithParts([.. parts.Select(part => part.EffectsTakenAsKnown)], byCause),
            options with
            {
                Landmarks = landmarks,
            }
        );
    }

    /// <summary>The coefficients of η that are estimated. Too few events refuse an untuned model only.</summary>
    private static int[] FreeTerms(Supermodel supermodel, bool isTuned, List<Notice> notices)
    {
        var likelihood = supermodel.Likelihood;
        var free = supermodel.DeterminedBaseline();
        if (isTuned)
        {
            TunedSupermodel.NoteEmptyWindows(likelihood, notices);
            return free;
        }

        LandmarkTimes.RequireEvents(likelihood.Sets, likelihood.Deaths.Cause);
        EventChecks.RequireEnough(likelihood.Deaths.Died, free.Length, likelihood.Deaths.Description, notices);
        return free;
    }

    private static (LandmarkPart Whole, LandmarkPart EffectsTakenAsKnown) NewBaseline(
        Supermodel supermodel,
        LandmarkModel source,
        int part,
        int[] free,
        FitContext context
    )
    {
        int[] held = [.. Enumerable.Range(0, supermodel.Terms.Length).Where(term => !supermodel.IsBaseline(term))];
        var fit = BaselineFit.Maximise(
            supermodel.Parameters,
            supermodel.Evaluate,
            source.CoefficientsOf(part),
            held,
            free,
            start: new double[supermodel.Terms.Length],
            context.Cancellation
        );

        LandmarkPart PartWith(double[][]? inherited)
        {
            var local = new SupermodelFit(fit.Parameters, fit.Theta, fit.Value, fit.Bread)
            {
                AddedCovariance = inherited,
            };
            var estimated = supermodel.WithBaseline(local, smooth: source.Tuning is not null);
            return estimated with { Coefficients = fit.WithSourceEffects(estimated.Coefficients) };
        }

        var effectsTakenAsKnown = PartWith(inherited: null);
        var whole = fit.Inherited is null ? WithoutCovariance(effectsTakenAsKnown) : PartWith(fit.Inherited);
        return (whole, effectsTakenAsKnown);
    }

    /// <summary>
    /// The source's landmarks, from the first at which somebody is under observation to before the first whose window
    /// lacks follow-up or events.
    /// </summary>
    private static double[] SupportedLandmarks(
        LandmarkModel source,
        LandmarkOptions? options,
        Cohort cohort,
        int?[] causes
    )
    {
        var fewestEvents = source.HasCovariance ? 1 : FewestDeathsWithoutIntervals;
        var needed = LandmarkTimes.NeededEvents(cohort, causes, source.Tuning is not null);

        bool IsSupported(double landmark)
        {
            var isFollowed = Times.AtMost(landmark + source.Window, cohort.LongestFollowUp);
            var fewest = needed.Min(events => LandmarkTimes.EventsInWindow(cohort, events, landmark, source.Window));
            return isFollowed && fewest >= fewestEvents;
        }

        var wanted = options?.Landmarks ?? Times.Divide(source.Range.From, source.Range.To, DefaultSteps);
        var observation = new Observation(cohort);
        var observed = observation.FirstObservedRun(wanted, source.Window);
        if (observed.Length == 0)
        {
            observation.Require(wanted, source.Window);
        }

        double[] landmarks = [.. observed.TakeWhile(IsSupported)];
        if (landmarks.Length == 0)
        {
            var events = cohort.Events().Count(hadEvent => hadEvent);
            var ofEachCause = needed.Length > 1 ? " of each cause" : "";
            throw new RefusalException(
                $"Its first window ends at {Prose.Years(observed[0] + source.Window)} "
                    + $"and needs at least {Prose.Count(fewestEvents, "event")}{ofEachCause}. "
                    + $"This cohort has {events} in all, and follow-up ends at {Prose.Years(cohort.LongestFollowUp)}. "
                    + "Use a larger cohort, or one followed for longer."
            );
        }

        return landmarks;
    }

    private static LandmarkPart WithoutCovariance(LandmarkPart part) =>
        new(part.Coefficients with { Covariance = null }, part.Baseline with { JointCovariance = null });
}
