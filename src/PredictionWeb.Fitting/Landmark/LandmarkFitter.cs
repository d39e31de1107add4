using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The proportional baselines landmark supermodel (Du et al.), with Breslow ties and a variance clustered by patient.
/// </summary>
internal static class LandmarkFitter
{
    public static ModelFit Fit(Cohort cohort, LandmarkOptions options, FitContext context)
    {
        var notices = new List<Notice>();
        EventChecks.RequireEnough(cohort.Events(), 0, "events", notices);
        Design.RequireWithin(cohort, options.Covariates, context.Limits);
        int?[] causes = options.ByCause ? [.. Enumerable.Range(1, cohort.Outcome.Causes.Length)] : [null];
        var sets = RiskSetsOf(cohort, options, causes, notices, context.Limits);
        var spells = new Spells(sets, options.Covariates);
        var design = options.IsTuned ? Design.ForTuning(spells.Variables, notices) : Design.Of(spells.Variables);
        var degree = Math.Min(TimePowers.MaxDegree, sets.Landmarks.Length - 1);

        var fits = new List<SupermodelFit>();
        var parts = new List<LandmarkPart>();
        foreach (var (index, cause) in causes.Index())
        {
            var progress = context.Part((double)index / causes.Length, (index + 1.0) / causes.Length, "solving");
            progress.Report(0, "");
            var supermodel = new Supermodel(new(sets, spells, design.Columns, degree, cause), design);
            fits.Add(Solve(supermodel, options, notices, progress));
            parts.Add(supermodel.WithBaseline(fits[index], smooth: options.IsTuned));
        }

        TunedPart Chosen(SupermodelFit fit, int index) =>
            new(options.ByCause ? cohort.Outcome.Causes[index].Name : "", fit.Penalties!);
        var model = new LandmarkModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(sets.Landmarks[0], sets.Landmarks[^1]),
            Window = sets.Window,
            Span = sets.Span,
            Degree = degree,
            Reference = spells.Average(design),
            ReferencePatient = "the cohort's average patient" + (spells.AreFixed ? "" : " at the landmarks"),
            Counts = sets.Counts(),
            Tuning = options.IsTuned ? [.. fits.Select(Chosen)] : null,
        };
        var completed = options with
        {
            Window = sets.Window,
            Landmarks = sets.Landmarks,
            Selection = options.IsTuned ? Selection.None : options.Selection,
        };
        return new(model.WithParts([.. parts], options.ByCause), completed, notices)
        {
            LogLikelihood = fits.Sum(fit => fit.LogLikelihood),
        };
    }

    /// <summary>
    /// Chooses the window and the landmarks that were left out, and refuses those that lack follow-up.
    /// </summary>
    private static RiskSets RiskSetsOf(
        Cohort cohort,
        LandmarkOptions options,
        int?[] causes,
        List<Notice> notices,
        FitLimits limits
    )
    {
        var window = options.Window
            ?? (options.Landmarks is null ? LandmarkTimes.DefaultWindow(cohort, notices) : LandmarkOptions.UsualWindow);
        var landmarks = options.Landmarks ?? DefaultLandmarks(cohort, window, options.IsTuned, causes, notices);
        FitLimits.Require(landmarks.Length, limits.MaxLandmarks, "landmarks", nameof(FitLimits.MaxLandmarks));
        if (!options.IsTunedFold)
        {
            LandmarkTimes.RequireFollowUp(cohort, landmarks, window);
            new Observation(cohort).Require(landmarks, window);
        }

        return new(cohort, landmarks, window);
    }

    private static double[] DefaultLandmarks(
        Cohort cohort,
        double window,
        bool isTuned,
        int?[] causes,
        List<Notice> notices
    )
    {
        var needed = LandmarkTimes.NeededEvents(cohort, causes, isTuned);
        var landmarks = LandmarkTimes.DefaultLandmarks(cohort, window, needed);
        var isWorthSaying = isTuned || landmarks[0] > 0;
        if (isWorthSaying && LandmarkTimes.FewDefaultLandmarks(landmarks, window) is { } notice)
        {
            notices.Add(notice);
        }

        return landmarks;
    }

    private static SupermodelFit Solve(
        Supermodel supermodel,
        LandmarkOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        if (options.IsTuned)
        {
            TunedSupermodel.NoteWeaknesses(supermodel, notices);
            return TunedSupermodel.Fit(supermodel, context.Cancellation);
        }

        return PlainSupermodel.Fit(supermodel, options.Selection, notices, context);
    }
}
