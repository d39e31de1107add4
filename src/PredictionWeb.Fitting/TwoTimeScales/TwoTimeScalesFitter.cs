using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// Cause-specific hazards as P-spline surfaces over age at diagnosis and time since then (Carollo et al.).
/// </summary>
internal static class TwoTimeScalesFitter
{
    public static ModelFit Fit(Cohort cohort, TwoTimeScalesOptions options, FitContext context)
    {
        options.RequireWithin(context.Limits);
        var axes = SurfaceAxes.Of(cohort, options, context.Limits);
        var strata = Stratum.Split(cohort, options.Strata, context.Limits);
        var notices = new List<Notice>();
        var fits = new List<StratumFit>();
        foreach (var (number, stratum) in strata.Index())
        {
            var patients = strata.Length == 1 ? cohort : cohort.Select(stratum.Positions);
            var step = stratum.Name.Length == 0 ? "surfaces" : stratum.Name;
            var part = context.Part((double)number / strata.Length, (number + 1.0) / strata.Length, step);
            fits.Add(FitStratum(patients, stratum, number, axes, options, notices, part));
        }

        if (axes.OpenFrom is { } openFrom)
        {
            var inOpenGroup = cohort[options.Age].Open!.Count(isOpen => isOpen);
            var message =
                $"The {Prose.Count(inOpenGroup, "patient")} aged {Prose.Number(openFrom)}+ were spread over "
                + $"the ages up to {Prose.Number(axes.Age.To)} by the composite link model. "
                + "Results at those ages depend on that estimate.";
            notices.Add(new(Notice.Ungrouped, message));
        }

        var model = new TwoTimeScalesModel
        {
            Name = options.Name,
            Covariates = options.Covariates,
            Outcome = cohort.Outcome,
            Range = new(0, Math.Min(axes.Time.To, cohort.LongestFollowUp)),
            Age = options.Age,
            AgeShift = axes.AgeShift,
            AgeAxis = axes.Age,
            TimeAxis = axes.Time,
            StratifiedBy = options.Strata,
            Strata = [.. fits.Select(fit => fit.Surfaces)],
        };
        var bySurface = new Dictionary<string, CauseSurface>();
        foreach (var (stratum, fit) in fits.Index())
        {
            foreach (var (cause, surface) in fit.Causes.Index())
            {
                bySurface.Add(model.SurfaceName(stratum, cause), surface);
            }
        }

        if (options.IsTuned)
        {
            model = model with
            {
                Tuning = [.. bySurface.Select(pair => new TunedPart(pair.Key, pair.Value.Penalties!))],
            };
        }

        var completed = options with
        {
            AgeAxis = SurfaceAxes.Describe(axes.Age),
            TimeAxis = SurfaceAxes.Describe(axes.Time),
            Criterion = options.IsTuned ? options.Criterion : options.Criterion ?? Criterion.Bic,
        };
        var smoothing = bySurface.ToDictionary(pair => pair.Key, pair => pair.Value.Smoothing);
        return new(model, completed, notices) { Smoothing = smoothing };
    }

    private static StratumFit FitStratum(
        Cohort cohort,
        Stratum stratum,
        int number,
        SurfaceAxes axes,
        TwoTimeScalesOptions options,
        List<Notice> notices,
        FitContext context
    )
    {
        var within = stratum.Name.Length == 0 ? "" : $"Within {Prose.Quote(stratum.Name)}: ";
        try
        {
            UnobservedPeriod.RequireNone(cohort, axes.Time.To);
            var design = options.IsTuned
                ? Design.ForTuning(cohort, options.Covariates, context.Limits, notices)
                : Design.Of(cohort, options.Covariates, context.Limits);
            return new StratumFitter(cohort, design, axes, options, context).Fit(stratum, number, notices);
        }
        catch (RefusalException refusal)
        {
            var advice = within.Length == 0 ? "" : " Each stratum is fitted alone, so it may help to drop 'strata'.";
            throw new RefusalException(within + refusal.Message + advice);
        }
        catch (NoMaximumException)
        {
            throw new RefusalException(
                $"{within}The open age group cannot be ungrouped: the fit did not converge. "
                    + "Merge rare causes, or drop 'strata'."
            );
        }
    }
}
